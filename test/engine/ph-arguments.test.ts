import { expect } from "chai";
import { AbiCoder, concat, id, dataLength, toBeHex } from "ethers";
import fc from "fast-check";

import { toBytes } from "../../src/chain/hex";
import { Overlay } from "../../src/chain/overlay";
import { EMPTY_STATE } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { ASSERTION, PH } from "../../src/engine/addresses";
import { SolidityAssertion } from "../../src/engine/assertion/solidity-assertion";
import { judge } from "../../src/engine/judge";
import { CHEATCODES } from "../../src/engine/phevm/table";

const ADOPTER = `0x${"ad".repeat(20)}`;
/** Stores, logs and returns a word. */
const ADOPTER_CODE = "0x60015f555f5fa060205ff3";

/** Sends the bytes after its own 64 to `ph`, and reverts with the answer only if that call reverts. */
function forwarder(calldata: string) {
  const length = toBeHex(dataLength(calldata), 2).slice(2);
  const code = `61${length}60405f395f5f61${length}5f5f73${PH.slice(2)}5af1602f573d5f5f3e3d5ffd5b`;
  return toBytes(concat([`0x${code.padEnd(128, "0")}`, calldata]));
}

async function runWith(calldata: string, others: Record<string, string> = {}) {
  const account = (address: string, code: Uint8Array) => ({
    kind: "account" as const,
    address,
    account: { nonce: 1n, balance: 0n, code },
  });
  const bindings = [
    { fn: "0x12345678", trigger: { type: "fnCall" as const, selector: "0x00000000" } },
  ];
  const assertion = new SolidityAssertion("Forwarder", "0x", {
    state: new Overlay(EMPTY_STATE).apply([account(ASSERTION, forwarder(calldata))]),
    helpers: new Set(),
    spec: "Experimental",
    bindings,
    runtimeSize: 0,
    warnings: [],
  });
  const block = {
    number: 1n,
    timestamp: 1n,
    coinbase: ADOPTER,
    gasLimit: 10n ** 7n,
    baseFee: 0n,
    excessBlobGas: 0n,
  };
  const { runs } = await judge(
    freeTransaction({
      from: `0x${"11".repeat(20)}`,
      to: ADOPTER,
      nonce: 0n,
      data: new Uint8Array(),
      gasLimit: 100_000n,
    }),
    {
      rules: { chainId: 1n, hardfork: "osaka" },
      block: { ...block, prevRandao: async () => 0n, hashOf: async () => toBeHex(0, 32) },
      state: new Overlay(EMPTY_STATE).apply(
        Object.entries({ [ADOPTER]: ADOPTER_CODE, ...others }).map(([address, code]) =>
          account(address, toBytes(code)),
        ),
      ),
    },
    {
      registrations: [
        { id: "", label: "", adopter: ADOPTER, assertion, bindings, gasLimit: 3_000_000n },
      ],
      memory: new Map(),
      strict: false,
    },
  );
  return runs[0];
}

describe("the arguments of ph", () => {
  const word = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.constantFrom(
        0n,
        0n,
        1n,
        2n,
        3n,
        4n,
        32n,
        64n,
        96n,
        128n,
        160n,
        192n,
        255n,
        BigInt(ADOPTER),
      ),
    },
    {
      weight: 1,
      arbitrary: fc.constantFrom(
        2n ** 32n - 1n,
        2n ** 53n,
        2n ** 64n - 1n,
        2n ** 64n,
        2n ** 255n,
        2n ** 256n - 1n,
      ),
    },
    { weight: 1, arbitrary: fc.bigInt(0n, 2n ** 256n - 1n) },
  );
  const calldata = fc
    .tuple(
      fc.constantFrom(...CHEATCODES.keys()),
      fc.array(word, { maxLength: 12, size: "max" }),
      fc.uint8Array({ maxLength: 3 }),
    )
    .map(([selector, words, tail]) =>
      concat([selector, ...words.map((value) => toBeHex(value, 32)), tail]),
    );

  it("give a result or a worded revert, whatever they are", async () => {
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(calldata, async (data) => {
      const { outcome, revertData, reason } = await runWith(data);
      outcomes.add(outcome);
      // Empty revert data is what the forwarder passes on when ph ran out of gas.
      if (outcome === "failed" && revertData !== "0x")
        expect(reason).to.match(/^[A-Za-z_0-9()]+:? .{8,200}$/);
    });
    await fc.assert(property, { seed: 11, numRuns: 1000 });
    expect([...outcomes]).to.include.members(["passed", "failed"]);
  });

  it("are refused when they claim more elements than they hold", async () => {
    const forbidChangeForSlots = [...CHEATCODES.values()].find(
      ({ abi }) => abi.fragment.name === "forbidChangeForSlots",
    )!;
    const { reason } = await runWith(
      concat([forbidChangeForSlots.abi.selector, toBeHex(32, 32), toBeHex(2n ** 40n, 32)]),
    );
    expect(reason).to.equal("forbidChangeForSlots: failed to decode the arguments");
  });
});

describe("a reader of ph that uses up an allowance which equals the limit", () => {
  const [ORACLE, FEED] = ["0a", "fe"].map((digits) => `0x${digits.repeat(20)}`);
  /** Stores a word so far out that no gas pays for the memory. */
  const RUNS_OUT = "0x5f63ffffffff52";
  /** Calls the feed with all its gas, and reverts without data. */
  const ASKS_FEED = `0x5f5f5f5f73${FEED.slice(2)}5afa5f5ffd`;
  const read = concat([
    id("oracleSanity(address,bytes,uint256)").slice(0, 10),
    AbiCoder.defaultAbiCoder().encode(["address", "bytes", "uint256"], [ORACLE, "0x", 0]),
  ]);

  it("makes the run out of gas, at whatever depth the gas ends", async () => {
    for (const codes of [{ [ORACLE]: RUNS_OUT }, { [ORACLE]: ASKS_FEED, [FEED]: RUNS_OUT }])
      expect((await runWith(read, codes)).outcome).to.equal("out-of-gas");
  });

  it("is told apart from a read that fails for another reason", async () => {
    for (const feed of ["0xfe", "0x5f5ffd"]) {
      const { outcome, reason } = await runWith(read, { [ORACLE]: ASKS_FEED, [FEED]: feed });
      expect(outcome).to.equal("failed");
      expect(reason).to.include(`the read of ${ORACLE} failed`);
    }
  });
});
