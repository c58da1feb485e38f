import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { redact, redactingRpc, secretsOf } from "../../src/chain/redaction";
import { configured, hardhat3, useProject } from "../hardhat3/support";
import { startAnvil } from "../support/nodes";
import { type Faults, rpcError, withProxy } from "../support/proxy";

const KEY = "abcdefghijKLMNOPQRSTU";

describe("the key of a node's URL", () => {
  it("is hidden wherever the URL or a header has it, in any letter case", () => {
    for (const endpoint of [
      { url: `https://rpc.example/v2/${KEY}` },
      { url: `https://rpc.example/?chain=eth&key=${KEY}` },
      { url: `https://rpc.example/?${KEY}` },
      { url: `https://me:${KEY}@rpc.example` },
      { url: `https://${KEY}.rpc.example` },
      { url: "https://rpc.example", httpHeaders: { authorization: `Bearer ${KEY}` } },
    ]) {
      const text = `eth: ${KEY} or ${KEY.toUpperCase()} is no v2 key`;
      assert.equal(redact(text, secretsOf(endpoint)), "eth: *** or *** is no v2 key");
    }
    const encoded = secretsOf({ url: "https://rpc.example/a.b%2Bc(d" });
    assert.equal(redact("a.b%2Bc(d a.b+c(d aXb+c(d", encoded), "*** *** aXb+c(d");
  });

  it("leaves an error its class, its code and its revert data, and no trace in its causes", async () => {
    const cause = new Error(`for ${KEY}`);
    const error = Object.assign(new RangeError(KEY, { cause }), { code: 3, data: "0xabcdef12" });
    const url = `https://rpc.example/abcdef/${KEY}`;
    const rpc = redactingRpc({ request: () => Promise.reject(error) }, async () => ({ url }));
    assert.equal(await rpc.request({ method: "eth_call" }).catch((thrown) => thrown), error);
    assert.deepEqual([error.message, error.code, error.data], ["***", 3, "0xabcdef12"]);
    assert.doesNotMatch(`${error.stack} ${cause.stack}`, new RegExp(KEY));
  });

  describe("on Hardhat 3", () => {
    const root = useProject("redaction", []);

    it("stays out of a batch's simulation when the provider echoes it", async () => {
      const steps = `steps: [send: { to: "0x${"22".repeat(20)}", value: 0 }]`;
      fs.writeFileSync(path.join(root, "batch.yaml"), `from: "0x${"11".repeat(20)}"\n${steps}`);
      const call: Faults["call"] = ({ method }) =>
        method === "eth_getCode" && rpcError(-32602, `The key ${KEY} has expired`);
      const anvil = await startAnvil();
      const { status, output } = await withProxy(anvil.url, { call }, ({ url }) => {
        const variable = { _type: "ConfigurationVariable", name: "NODE_URL", format: "{variable}" };
        const config = configured({ networks: { remote: { type: "http", url: variable } } });
        const args = ["batch", "simulate", "batch.yaml", "--network", "remote"];
        return hardhat3(root, args, { ...config, NODE_URL: `${url}/${KEY}` });
      }).finally(anvil.stop);
      assert.match(output, /The key \*\*\* has expired/);
      assert.deepEqual([status, output.includes(KEY)], [1, false]);
    });
  });
});
