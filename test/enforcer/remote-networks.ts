import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

import { expect } from "chai";

import { detectHardfork } from "../../src/chain/detect-hardfork";
import { passesItsTests } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";
import { configured, post, rpcOf } from "./support";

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

    it("is guarded with the node's accounts", () =>
      passesOn("scenarios/remote.js", { url: anvil.url }));

    it("is guarded with local keys", () =>
      passesOn("scenarios/remote.js", { url: anvil.url, accounts: { mnemonic: MNEMONIC } }));

    it("is sent nothing when it cannot answer, and its URL's key stays out of the output", async () => {
      const proxy = http.createServer(async (incoming, outgoing) => {
        const body: any = await json(incoming);
        const refusal = {
          jsonrpc: "2.0",
          id: body.id,
          error: { code: -32005, message: "overloaded" },
        };
        outgoing.end(
          JSON.stringify(
            body.method === "eth_getStorageAt" ? refusal : await post(anvil.url, body),
          ),
        );
      });
      await once(proxy.listen(0, "127.0.0.1"), "listening");
      try {
        const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/secret-key`;
        expect((await passesOn("scenarios/remote-fault.js", { url })).output).to.not.include(
          "secret-key",
        );
      } finally {
        proxy.close();
      }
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
