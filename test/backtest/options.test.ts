import assert from "node:assert/strict";

import { resolveConfig } from "../../src/api/config";
import { flagOf, optionsOf } from "../../src/backtest/commands/arguments";
import { readOptions } from "../../src/backtest/options";
import { CredibleError } from "../../src/errors";

const ADOPTER = `0x${"11".repeat(20)}`;
const GOOD = { assertion: "Rule", adopter: ADOPTER, fromBlock: "1", toBlock: "2" };
const NO_RANGE = { fromBlock: undefined, toBlock: undefined };

const read = (args: object) =>
  readOptions(optionsOf({ ...GOOD, ...args }), resolveConfig(), flagOf);

describe("backtest options", () => {
  it("reads block numbers in decimal and hex, and amounts in --args without rounding", () => {
    const args = '[1000000000000000001, "a 12345678901234567890", [7, true]]';
    const { settings, assertions } = read({ fromBlock: "0x10", toBlock: "20_000_000", args });
    assert.deepEqual(settings, { fromBlock: 16, toBlock: 20_000_000 });
    assert.deepEqual((assertions[0] as any).args, [
      "1000000000000000001",
      "a 12345678901234567890",
      [7, true],
    ]);
  });

  for (const [what, args, message] of [
    ["no range", NO_RANGE, /one of: --from-block with --to-block; --end-block with/],
    ["two ranges", { blockRange: "5" }, /not --from-block with --to-block with --block-range/],
    ["a negative block", { fromBlock: "-1" }, /--from-block must be a whole number from 0/],
    ["a fraction of a block", { toBlock: "1.5" }, /--to-block must be a block number/],
    ["a short hash", { ...NO_RANGE, tx: "0x12" }, /--tx must be a transaction's hash/],
    ["shard 0", { shard: "0/2" }, /--shard must be i\/n/],
    ["a shard past the last", { shard: "3/2" }, /--shard must be i\/n/],
    ["a shard of a moving range", { shard: "1/2", toBlock: "latest" }, /needs a range of block/],
    ["an unknown hardfork", { hardfork: "merge" }, /--hardfork must be one of .*'paris'/],
    ["a rate of zero", { rate: "0" }, /--rate must be a number/],
    ["a WebSocket URL, without showing it", { rpcUrl: "wss://x/key" }, /^--rpc-url must [^x]*$/],
    ["arguments that are not JSON", { args: "[0x12]" }, /--args must be a JSON array/],
    ["arguments that are no array", { args: "5" }, /--args must be an array/],
    ["an assertion without an adopter", { adopter: undefined }, /--adopter is missing/],
    ["an adopter without an assertion", { assertion: undefined }, /Name one with --assertion/],
    [
      "no assertion at all",
      { assertion: undefined, adopter: undefined },
      /no assertion to backtest/,
    ],
  ] as const) {
    it(`refuses ${what}`, () => {
      assert.throws(
        () => read(args),
        (error) => error instanceof CredibleError && message.test(error.message),
      );
    });
  }

  it("refuses a misspelt key from code, which would otherwise be ignored", () => {
    const options = { fromBlock: 1n, toBlock: 2n, rpcURL: "http://127.0.0.1" } as never;
    assert.throws(() => readOptions(options, resolveConfig()), /rpcURL, which is no setting/);
  });
});
