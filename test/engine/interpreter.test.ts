// Our loop against an untouched ethereumjs, with no node. INTERPRETER_RUNS=3000 makes it a long run.
import { Common, Mainnet } from "@ethereumjs/common";
import { createEVM, NobleBN254 } from "@ethereumjs/evm";
import { createAccount, createAddressFromString } from "@ethereumjs/util";
import { expect } from "chai";
import { concat, toBeArray, toBeHex } from "ethers";
import fc from "fast-check";

import { toAddress, toBytes, toHex, toWord, toWordBytes } from "../../src/chain/hex";
import type { Hardfork } from "../../src/chain/rules";
import { EMPTY_ACCOUNT, type StateReader } from "../../src/chain/state";
import { freeTransaction } from "../../src/chain/transaction";
import { runCall } from "../../src/engine/evm/call";
import type { Hooks } from "../../src/engine/evm/execution";
import { World } from "../../src/engine/evm/world";
import { execute } from "../../src/engine/trace/execute";

const RUNS = Number(process.env.INTERPRETER_RUNS ?? 200);
const [SENDER, MAIN, CALLEE] = [0xa11cen, 0xc0de0n, 0xc0de1n].map(toAddress);
const CALLDATA = Uint8Array.from({ length: 45 }, (_, at) => 200 + at);
const BLOCK = {
  ...{ number: 0n, timestamp: 0n, coinbase: toAddress(0n), gasLimit: 10n ** 7n },
  ...{ baseFee: 0n, excessBlobGas: 0n, prevRandao: async () => 0n, hashOf: async () => toWord(0n) },
};

/** Each contract has 5 wei, and 7 in slot 1. */
function stateOf(codes: Record<string, string>): StateReader {
  return {
    account: (address) =>
      address in codes ? { nonce: 1n, balance: 5n, code: toBytes(codes[address]) } : EMPTY_ACCOUNT,
    storage: (address, slot) => (address in codes && slot === 1n ? 7n : 0n),
  };
}

async function ours(
  state: StateReader,
  { hardfork = "osaka" as Hardfork, gasLimit = 10n ** 6n, to = MAIN, data = CALLDATA },
  hooks: Hooks = {},
) {
  const call = { from: SENDER, to, data, gasLimit };
  const execution = { world: new World(state), block: BLOCK, hooks };
  return (await runCall(call, { chainId: 1n, hardfork }, execution)).execResult;
}

async function untouched(hardfork: Hardfork) {
  const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork }) });
  const { stateManager, journal } = evm;
  return async (codes: Record<string, string>, gasLimit: bigint) => {
    await stateManager.checkpoint();
    for (const [text, code] of Object.entries(codes)) {
      const address = createAddressFromString(text);
      await stateManager.putAccount(address, createAccount({ nonce: 1n, balance: 5n }));
      await stateManager.putCode(address, toBytes(code));
      await stateManager.putStorage(address, toWordBytes(1n), Uint8Array.of(7));
    }
    for (const address of [MAIN, ...evm.precompiles.keys()]) journal.addAlwaysWarmAddress(address);
    const [caller, to] = [SENDER, MAIN].map(createAddressFromString);
    const { execResult } = await evm.runCall({ caller, to, data: CALLDATA, gasLimit });
    journal.cleanJournal();
    stateManager.originalStorageCache.clear();
    await stateManager.revert();
    return execResult;
  };
}

const summary = ({ exceptionError, returnValue, executionGasUsed, gasRefund }: any) => ({
  error: exceptionError?.error,
  output: toHex(returnValue),
  executionGasUsed,
  gasRefund,
});

const byte = (value: number) => value.toString(16).padStart(2, "0");
const push = (value: bigint | number | string) => {
  const bytes = BigInt(value) === 0n ? Uint8Array.of(0) : toBeArray(value);
  return byte(0x5f + bytes.length) + toHex(bytes).slice(2);
};
const oneOf = (opcodes: string) => fc.constantFrom(...opcodes.split(" "));
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((all) => all.join(""));

/** Mostly next to a power of two at which a word's representation or meaning changes. */
const edge = fc
  .tuple(
    fc.constantFrom(0n, 1n, 5n, 8n, 15n, 16n, 30n, 31n, 31n, 32n, 53n, 64n, 128n, 255n, 256n),
    fc.bigInt(-2n, 2n),
  )
  .map(([bits, offset]) => BigInt.asUintN(256, (1n << bits) + offset));
const word = fc.oneof(edge, edge, edge, fc.bigInt(0n, 2n ** 256n - 1n)).map(push);
const small = fc.nat(2).map(push);
const offset = fc.oneof(fc.nat(100), fc.nat(100), fc.constantFrom(8180, 65_536, 65_537)).map(push);
const size = fc.nat(70).map(push);
const target = fc.constantFrom(CALLEE, CALLEE, 4, 0xe0a).map(push);
const binary = oneOf("01 02 03 04 05 06 07 0a 0b 10 11 12 13 14 16 17 18 1a 1b 1c 1d");
/** Uses a result again, which shows one that is right in value and wrong in representation. */
const again = oneOf("5b 15 8080141550 80600001811401 1919");

/** Each leaves one word more on the stack. */
const statement = fc.oneof(
  { weight: 12, arbitrary: joined(word, word, binary, again) },
  { weight: 4, arbitrary: joined(word, word, binary, word, binary) },
  ...[
    joined(word, oneOf("15 19 35 1e"), again),
    joined(word, offset, oneOf("52 52 53"), offset, oneOf("51"), again),
    joined(size, fc.oneof(size, word), offset, oneOf("37 39 37 39 3e 5e"), oneOf("59")),
    joined(size, offset, oneOf("20")),
    joined(small, small, oneOf("55"), small, oneOf("54")),
    joined(small, small, oneOf("55"), small, small, oneOf("555a")),
    joined(word, size, offset, oneOf("a15a")),
    joined(target, oneOf("31 3b 3f")),
    joined(size, offset, size, offset, small, target, word, oneOf("f1 f2")),
    joined(size, offset, size, offset, target, word, oneOf("f4 fa")),
    oneOf("30 33 34 36 38 3d 58 5a 5f"),
    // A jump over an invalid opcode, which a zero does not take.
    joined(word, oneOf("6004580157fe5b58 6004580157fe5b58 6003580157605b5b58")),
  ].map((arbitrary) => ({ weight: 1, arbitrary })),
);
const anyOpcode = fc.oneof(fc.integer({ min: 0x7e, max: 0x9f }).map(byte), oneOf("50 56 57 fd fe"));

/** It stores every word of its stack in memory, and returns that. */
const program = fc
  .tuple(
    fc.array(statement, { minLength: 1, maxLength: 8 }),
    fc.option(anyOpcode, { freq: 2 }),
    fc.nat(5),
  )
  .map(([statements, stray, chance]) => {
    const stores = statements.map((_, at) => `${push(128 + 32 * at)}52`).join("");
    return `0x${statements.join("")}${chance === 0 ? (stray ?? "") : ""}${stores}${push(384)}6000f3`;
  });

describe("the interpreter", () => {
  for (const hardfork of ["osaka", "berlin", "istanbul", "byzantium"] as const) {
    it(`runs random code on ${hardfork} as ethereumjs does, however the state is read`, async () => {
      const theirs = await untouched(hardfork);
      const errors = new Set<string | undefined>();
      const gas = fc.oneof(
        fc.bigInt(0n, 400n),
        fc.constantFrom(30_000n, 10n ** 6n, 3n * 10n ** 6n),
      );
      const property = fc.asyncProperty(program, program, gas, async (main, callee, gasLimit) => {
        const codes = { [MAIN]: main, [CALLEE]: callee };
        const expected = summary(await theirs(codes, gasLimit));
        const state = stateOf(codes);
        const remote: StateReader = {
          account: async (address) => state.account(address),
          storage: async (address, slot) => state.storage(address, slot),
        };
        const call = { hardfork, gasLimit };
        expect(summary(await ours(state, call)), "cached").to.deep.equal(expected);
        expect(summary(await ours(remote, call)), "fetched").to.deep.equal(expected);
        expect(summary(await ours(state, call, { step() {} })), "stepped").to.deep.equal(expected);
        errors.add(expected.error);
      });
      await fc.assert(property, { seed: 5, numRuns: hardfork === "osaka" ? 3 * RUNS : RUNS });
      expect([...errors]).to.include.members([undefined, "out of gas"]);
    }).timeout(0);
  }

  it("counts gas past what one stretch holds, and halts at the 1,025th word", async () => {
    const gasLimit = 2n ** 60n;
    // PUSH0 POP GAS, stored and returned.
    const { returnValue } = await ours(stateOf({ [MAIN]: "0x5f505a5f5260205ff3" }), { gasLimit });
    expect(BigInt(toHex(returnValue))).to.equal(gasLimit - 6n);
    const pushing = (count: number) => ours(stateOf({ [MAIN]: `0x${"5f".repeat(count)}` }), {});
    expect((await pushing(1024)).exceptionError).to.equal(undefined);
    expect((await pushing(1025)).exceptionError?.error).to.equal("stack overflow");
  });

  it("steps through a REVERT of more memory than it can pay for", async () => {
    const names: string[] = [];
    const step = ({ opcode }) => names.push(opcode.name);
    const { exceptionError } = await ours(stateOf({ [MAIN]: "0x5f195ffd" }), {}, { step });
    expect(exceptionError?.error).to.equal("out of gas");
    expect(names).to.deep.equal(["PUSH0", "NOT", "PUSH0", "REVERT"]);
  });

  it("nests calls to the limit of depth on cached state", async () => {
    // Calls itself with all its gas.
    const state = stateOf({ [MAIN]: "0x5f5f5f5f305afa" });
    const call = { from: SENDER, to: MAIN, nonce: 0n, data: CALLDATA, gasLimit: 10n ** 13n };
    const rules = { chainId: 1n, hardfork: "cancun" as const };
    const { calls } = await execute(freeTransaction(call), { rules, block: BLOCK, state });
    expect(calls).to.have.length(1025);
  });

  it("runs a call, and the calls in it, without a promise while the state is at hand", async () => {
    // MAIN returns what CALLEE returns: its slot 1, raised to the power of 2.
    const state = stateOf({
      [MAIN]: `0x5f5f5f5f${push(CALLEE)}5afa3d5f5f3e3d5ff3`,
      [CALLEE]: "0x60026001540a5f5260205ff3",
    });
    await ours(state, {});
    const result: any = runCall(
      { from: SENDER, to: MAIN, data: CALLDATA, gasLimit: 10n ** 6n },
      { chainId: 1n, hardfork: "osaka" },
      { world: new World(state), block: BLOCK, hooks: {} },
    );
    expect(result).not.to.be.an.instanceOf(Promise);
    expect(toHex(result.execResult.returnValue)).to.equal(toWord(49n));
  });

  it("ends the execution when a slot cannot be read, at once or later, and runs the next", async () => {
    const codes = { [MAIN]: `0x5f5f5f5f${push(CALLEE)}5afa`, [CALLEE]: "0x5f54" };
    const fault = new Error("The node is down");
    const throwing = () => {
      throw fault;
    };
    for (const storage of [throwing, async () => throwing()]) {
      const outcome = await ours({ ...stateOf(codes), storage }, {}).catch((error) => error);
      expect(outcome).to.equal(fault);
      expect((await ours(stateOf(codes), {})).exceptionError).to.equal(undefined);
    }
  });

  it("forgets a self-destruct when a frame around it fails, and keeps an earlier one", async () => {
    const [first, second] = [0xdead1n, 0xdead2n].map(toAddress);
    const callTo = (address: string) => `5f5f5f5f5f${push(address)}5af150`;
    const state = stateOf({
      [MAIN]: `0x${callTo(first)}${callTo(CALLEE)}`,
      [CALLEE]: `0x${callTo(first)}${callTo(second)}5f5ffd`,
      [first]: "0x5fff",
      [second]: "0x5fff",
    });
    const { selfdestruct } = await ours(state, { hardfork: "shanghai" });
    expect([...selfdestruct!.keys()]).to.deep.equal([first]);
  });

  it("gives a frame a memory of zeros, whatever the last one left", async () => {
    for (const at of [0x40, 0x3000, 0x110000]) {
      const gasLimit = 10n ** 7n;
      await ours(stateOf({ [MAIN]: `0x5f19${push(at)}52` }), { gasLimit });
      const reading = stateOf({ [MAIN]: `0x6020${push(at)}f3` });
      expect(toHex((await ours(reading, { gasLimit })).returnValue)).to.equal(toWord(0n));
    }
  });

  it("reports each comparison and branch of a transaction", async () => {
    // 9 < 2^255, a jump that is taken, one that is not, and one without a condition.
    const code = `0x${push(2n ** 255n)}600910602857fe5b5f5f57602f565b`;
    const seen: unknown[] = [];
    const observer = {
      comparison: (code, pc, left, right) => seen.push([code[pc], pc, left, right]),
      branch: (code, pc, taken, condition) => seen.push([code[pc], pc, taken, condition]),
      jump: (code, destination) => seen.push([code[destination], destination]),
    };
    const call = { from: SENDER, to: MAIN, nonce: 0n, data: CALLDATA, gasLimit: 100_000n };
    const rules = { chainId: 1n, hardfork: "osaka" as const };
    const state = stateOf({ [MAIN]: code });
    await execute(freeTransaction(call), { rules, block: BLOCK, state, observer });
    expect(seen).to.deep.equal([
      [0x10, 35, 9n, 2n ** 255n],
      [0x57, 38, true, 1n],
      [0x57, 43, false, 0n],
      [0x5b, 47],
    ]);
  });

  it("recovers a signer as ethereumjs's own library does, and nobody from the same signatures", async () => {
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
    const evm = await createEVM();
    const to = toAddress(1n);
    const scalar = fc.oneof(
      fc.bigInt(1n, order - 1n),
      fc.bigInt(1n, order - 1n),
      fc.constantFrom(0n, 1n, order / 2n + 1n, order - 1n, order, order + 1n, 2n ** 256n - 1n),
    );
    const sizes = new Set<number>();
    const v = fc.constantFrom(27n, 28n);
    const property = fc.asyncProperty(scalar, v, scalar, scalar, async (...values) => {
      const data = toBytes(concat(values.map(toWord)));
      const { execResult } = await evm.runCall({ to: createAddressFromString(to), data });
      const { returnValue } = await ours(stateOf({}), { to, data });
      expect(toHex(returnValue)).to.equal(toHex(execResult.returnValue));
      sizes.add(returnValue.length);
    });
    await fc.assert(property, { seed: 5, numRuns: RUNS });
    expect([...sizes]).to.have.members([0, 32]);
  }).timeout(0);

  it("computes on bn254 as ethereumjs's own library does, and fails on the same points", async () => {
    const noble = new NobleBN254();
    const words = (...values: bigint[]) => toBytes(concat(values.map((each) => toBeHex(each, 32))));
    const prime = 0x30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47n;
    // The generator of G2, from EIP-197.
    const g2 = [
      11559732032986387107991004021392285783925812861821192530917403151452391805634n,
      10857046999023057135944570762232829481370756359578518086990519993285655852781n,
      4082367875863433681332203403145435568316851327593401208105741076214120093531n,
      8495653923123431417604973247489272438418190587263600148770280649306958101930n,
    ];
    const cases = [
      [6n, "add", words(1n, 2n, 1n, 2n)],
      [6n, "add", words(1n, 2n, 1n, prime - 2n)],
      [6n, "add", words(1n, 3n, 0n, 0n)],
      [6n, "add", words(prime + 1n, 2n, 0n, 0n)],
      [7n, "mul", words(1n, 2n, 2n ** 256n - 1n)],
      [7n, "mul", words(1n, 3n, 0n)],
      [8n, "pairing", words(1n, 2n, ...g2)],
      [8n, "pairing", words(1n, 2n, ...g2, 1n, prime - 2n, ...g2)],
      [8n, "pairing", words(1n, 2n, 1n, 1n, 1n, 1n)],
    ] as const;
    for (const [address, method, data] of cases) {
      const expected = await (async () => toHex(noble[method](data)))().catch(() => "failed");
      const result = await ours(stateOf({}), { to: toAddress(address), data });
      expect(result.exceptionError ? "failed" : toHex(result.returnValue)).to.equal(expected);
    }
  });
});
