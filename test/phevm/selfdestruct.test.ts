import assert from "node:assert/strict";

import { toBytes, toWord, ZERO_ADDRESS } from "../../src/chain/hex";
import { Overlay } from "../../src/chain/overlay";
import { EMPTY_STATE } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { execute } from "../../src/engine/trace/execute";
import { TraceIndex } from "../../src/engine/trace/trace-index";

const [SENDER, DOOMED, HEIR] = ["11", "22", "33"].map((byte) => `0x${byte.repeat(20)}`);

const block = {
  number: 1n,
  timestamp: 1n,
  coinbase: ZERO_ADDRESS,
  gasLimit: 30_000_000n,
  baseFee: 0n,
  excessBlobGas: 0n,
  prevRandao: async () => 0n,
  hashOf: async () => toWord(0n),
};

// The fixture's contracts need Cancun, so this one rule is tested on the engine itself.
describe("the SELFDESTRUCT of an older contract", () => {
  for (const [hardfork, counts] of [
    ["shanghai", false],
    ["cancun", true],
  ] as const) {
    it(`is ${counts ? "a" : "no"} balance change under ${hardfork}`, async () => {
      const account = { nonce: 1n, balance: 5n, code: toBytes(`0x73${HEIR.slice(2)}ff`) };
      const state = new Overlay(EMPTY_STATE).apply([{ kind: "account", address: DOOMED, account }]);
      const call = freeTransaction({
        from: SENDER,
        to: DOOMED,
        nonce: 0n,
        data: toBytes("0x"),
        gasLimit: 100_000n,
      });
      const trace = await execute(call, { rules: { chainId: 1n, hardfork }, block, state });

      const index = new TraceIndex(trace, state);
      assert.equal((await index.stateAt(trace.root.post).account(HEIR)).balance, 5n);
      assert.deepEqual([index.movedEther(DOOMED), index.movedEther(HEIR)], [counts, counts]);
    });
  }
});
