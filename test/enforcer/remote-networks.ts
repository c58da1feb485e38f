import assert from "node:assert/strict";

import { expect } from "chai";

import { detectHardfork } from "../../src/chain/detect-hardfork";
import { fixtureSuite } from "../support/fixture-suite";
import { passesItsTests } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";
import { rpcError, withProxy } from "../support/proxy";
import { configured, rpcOf } from "./support";

const MNEMONIC = "test test test test test test test test test test test junk";

export function describeRemoteNetworks(project: string) {
  describe("anvil", () => {
    let anvil: RunningNode;

    const passesOn = (file: string, network: object) =>
      passesItsTests(
        project,
        [file, "--network", "remote"],
        configured({ networks: { remote: network } }),
      );

    before(async () => (anvil = await startAnvil()));
    after(() => anvil?.stop());

    fixtureSuite("is guarded with the node's accounts", () =>
      passesOn("scenarios/remote.js", { url: anvil.url }),
    );

    fixtureSuite("is guarded with local keys", () =>
      passesOn("scenarios/remote.js", { url: anvil.url, accounts: { mnemonic: MNEMONIC } }),
    );

    fixtureSuite("is guarded beside hardhat-switch-network, as is the in-process network", () =>
      passesItsTests(
        project,
        ["--config", "hardhat.switching.js", "--network", "remote", "scenarios/switching.js"],
        configured({ networks: { remote: { url: anvil.url }, other: { url: anvil.url } } }),
      ),
    );

    it("is sent nothing when it cannot answer, and its URL's key stays out of the output", async () => {
      const refusal = rpcError(-32005, "overloaded");
      await withProxy(
        anvil.url,
        { call: ({ method }) => method === "eth_getStorageAt" && refusal },
        async ({ url }) => {
          const { output } = await passesOn("scenarios/remote-fault.js", {
            url: `${url}/secret-key`,
          });
          expect(output).to.not.include("secret-key");
        },
      );
    });

    async function detectedOn(hardfork: string) {
      const node = await startAnvil(["--hardfork", hardfork]);
      return detectHardfork(rpcOf(node.url)).finally(node.stop);
    }

    for (const hardfork of ["shanghai", "cancun", "prague", "osaka"]) {
      it(`is found to run ${hardfork}`, async () =>
        expect(await detectedOn(hardfork)).to.equal(hardfork));
    }

    it("is refused before Shanghai", () =>
      assert.rejects(detectedOn("paris"), /older than Shanghai/));
  });
}
