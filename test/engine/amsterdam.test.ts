// Why Amsterdam is refused, and that it is. DIFFERENTIAL_RUNS=300 makes the comparison longer.
import assert from "node:assert/strict";

import { createCustomCommon, Mainnet } from "@ethereumjs/common";
import fc from "fast-check";

import { detectHardfork } from "../../src/chain/detect-hardfork";
import { ask } from "../../src/chain/rpc";
import { RemoteNetwork } from "../../src/enforcer/remote/remote-network";
import { backtest } from "../backtest/support/backtest";
import { FIRST_ACCOUNT, rpcOf } from "../enforcer/support";
import { node22 } from "../hardhat3/support";
import { type RunningNode, start } from "../support/nodes";
import { cases } from "./programs";
import { differenceFromNode } from "./stock-vm";

const RUNS = Number(process.env.DIFFERENTIAL_RUNS ?? 16);

/** Hardhat 3's network, without a project or a plugin. */
function startNetwork(hardfork: string) {
  const override = JSON.stringify({ hardfork, throwOnTransactionFailures: false });
  const script = `
    import { createHardhatRuntimeEnvironment } from "hardhat/hre";
    const { network } = await createHardhatRuntimeEnvironment({});
    const server = await network.createServer({ override: ${override} }, "127.0.0.1", 0);
    console.log("Listening on 127.0.0.1:" + (await server.listen()).port + ".");`;
  return start(node22.executable, ["--input-type=module", "-e", script], node22.FIXTURES, {});
}

describe("Amsterdam", () => {
  const nodes: Record<string, RunningNode> = {};
  before(async () => {
    for (const hardfork of ["osaka", "amsterdam"]) nodes[hardfork] = await startNetwork(hardfork);
  });
  after(() => Promise.all(Object.values(nodes).map((node) => node.stop())));

  async function agreementsOn(hardfork: string) {
    const common = createCustomCommon({ chainId: 31337 }, Mainnet, { hardfork });
    let agreements = 0;
    for (const example of fc.sample(cases(`0x${"77".repeat(20)}`), { seed: 11, numRuns: RUNS })) {
      if (!(await differenceFromNode(rpcOf(nodes[hardfork].url), common, example))) agreements++;
    }
    if (process.env.DIFFERENTIAL_RUNS) console.log(`${hardfork}: ${agreements} of ${RUNS} agree`);
    return agreements;
  }

  // When an update of either makes this fail, the hardfork can be supported. Osaka shows how far
  // they agree on settled rules: without our engine around it, ethereumjs differs on a few programs.
  it("gives the same receipt in ethereumjs and in Hardhat far less often than Osaka does", async () => {
    const [osaka, amsterdam] = [await agreementsOn("osaka"), await agreementsOn("amsterdam")];
    assert.ok(osaka >= 0.75 * RUNS && amsterdam < 0.75 * osaka, `${osaka} and ${amsterdam}`);
  });

  it("is not taken for Osaka on a remote network, even if it comes after the first send", async () => {
    let { url } = nodes.osaka;
    const rpc = { request: (request: any) => rpcOf(url).request(request) };
    const network = new RemoteNetwork(rpc, undefined, undefined as never);
    assert.equal((await network.executionEnv()).rules.hardfork, "osaka");
    url = nodes.amsterdam.url;
    await assert.rejects(network.executionEnv(), /runs the hardfork "amsterdam"/);
    await assert.rejects(detectHardfork(rpc), /runs the hardfork "amsterdam"/);
  });

  it("stops a backtest by its name", async () => {
    const { url } = nodes.amsterdam;
    const transfer = { from: FIRST_ACCOUNT, to: FIRST_ACCOUNT };
    const tx = await ask(rpcOf(url), "eth_sendTransaction", transfer);
    await assert.rejects(
      backtest({ rpcUrl: url, tx, adopter: FIRST_ACCOUNT, check: () => {} }),
      /Block 1 follows the hardfork "amsterdam"/,
    );
  });
});
