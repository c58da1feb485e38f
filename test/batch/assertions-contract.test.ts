import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import {
  AbiCoder,
  id,
  Interface,
  JsonRpcProvider,
  keccak256,
  MaxInt256,
  MaxUint256,
  MinInt256,
  toBeHex,
  ZeroHash,
} from "ethers";

import { CREDIBLE_ASSERTIONS } from "../../src/batch/checks/deployments";
import compiled from "../../src/batch/contracts/compiled.json";
import { ROOT } from "../support/hardhat";
import { type RunningNode, startAnvil } from "../support/nodes";

const abi = new Interface(compiled.Assertions.abi);
const encode = (types: string[], values: unknown[]) =>
  AbiCoder.defaultAbiCoder().encode(types, values);

const [CHECKER, ECHO, REVERTER, WRITER, RICH, NOBODY] = [1, 2, 3, 4, 5, 6].map((n) =>
  toBeHex(0x1000 + n, 20),
);
/** Returns its calldata, so that a case chooses the result. */
const ECHO_CODE = "0x365f5f37365ff3";
const [BALANCE, BLOCK, TIME, CHAIN] = [500n, 40n, 1_900_000_000n, 31337n];

const HOLDS = {
  Eq: (a, b) => a === b,
  Ne: (a, b) => a !== b,
  Gt: (a, b) => a > b,
  Lt: (a, b) => a < b,
  Ge: (a, b) => a >= b,
  Le: (a, b) => a <= b,
};

interface Case {
  args: unknown[];
  /** The error's name and its arguments after the message. Absent if the check passes. */
  failure?: [string, ...unknown[]];
}

/** For each family: its tag, its error, the arguments before `expected`, the actual value and others. */
function familyOf(subject: string, indexed: boolean): [string, string, unknown[], any, any[]] {
  const read = (type: string, value: unknown) =>
    indexed ? [ECHO, encode(["uint256", type], [77, value]), 1] : [ECHO, encode([type], [value])];
  const around = (value: bigint) => [value - 1n, value + 1n, 0n, MaxUint256];
  const n = indexed ? "_N" : "";
  return {
    CallUint: [n, "Uint", read("uint256", 5n), 5n, around(5n)],
    CallInt: [n, "Int", read("int256", -1n), -1n, [-2n, 0n, 1n, MinInt256, MaxInt256]],
    CallAddress: [n, "Address", read("address", RICH), RICH, [NOBODY]],
    CallBool: [n, "Bool", read("bool", true), true, [false]],
    CallBytes32: [n, "Bytes32", read("bytes32", id("a")), id("a"), [ZeroHash]],
    CallString: [n, "String", read("string", "é".repeat(20)), "é".repeat(20), ["", "é"]],
    CallBytes: ["_BYTES", "Bytes", [ECHO, "0x1234"], "0x1234", ["0x", "0x123400"]],
    CallArrayLength: ["_LEN", "Uint", read("uint256[]", [7, 8]), 2n, around(2n)],
    Balance: ["_BAL", "Uint", [RICH], BALANCE, around(BALANCE)],
    BlockNumber: ["_BLOCK", "Uint", [], BLOCK, around(BLOCK)],
    BlockTimestamp: ["_TIME", "Uint", [], TIME, around(TIME)],
    ChainId: ["_CHAIN", "Uint", [], CHAIN, [1n]],
    CodeHash: ["_CODEHASH", "Bytes32", [ECHO], keccak256(ECHO_CODE), [ZeroHash]],
  }[subject] as any;
}

function casesOf(name: string): [tag: string, cases: Case[]] {
  const bool = (value: boolean) => [ECHO, encode(["bool"], [value])];
  const irregular = {
    assertTrue: [
      "TRUE",
      [{ args: bool(true) }, { args: bool(false), failure: ["Bool", false, true] }],
    ],
    assertFalse: [
      "FALSE",
      [{ args: bool(false) }, { args: bool(true), failure: ["Bool", true, false] }],
    ],
    assertHasCode: ["HAS_CODE", [{ args: [ECHO] }, { args: [RICH], failure: ["Uint", 0n, 1n] }]],
    assertNoCode: ["NO_CODE", [{ args: [RICH] }, { args: [ECHO], failure: ["Uint", 7n, 0n] }]],
  }[name];
  if (irregular) return irregular as any;

  const [, operator, subject, indexed] = /^assert(ApproxEq|..)(.+?)(N?)$/.exec(name)!;
  const [suffix, error, lead, actual, others] = familyOf(subject, indexed === "N");
  if (operator === "ApproxEq") {
    const cases = others.flatMap((expected) => {
      const delta = actual > expected ? actual - expected : expected - actual;
      const kind = error === "Int" ? "ApproxInt" : "Approx";
      return [
        { args: [...lead, expected, delta] },
        {
          args: [...lead, expected, delta - 1n],
          failure: [kind, actual, expected, delta, delta - 1n],
        },
      ];
    });
    return [`APPROX_EQ${suffix}`, cases as Case[]];
  }
  const shown = (value) => (error === "Bytes" ? keccak256(value) : value);
  const cases = [actual, ...others].map((expected) => ({
    args: [...lead, expected],
    failure: HOLDS[operator](actual, expected)
      ? undefined
      : [error, shown(actual), shown(expected)],
  }));
  return [operator.toUpperCase() + suffix, cases as Case[]];
}

describe("the Assertions contract", () => {
  let node: RunningNode;
  let provider: JsonRpcProvider;

  before(async () => {
    node = await startAnvil(["--number", `${BLOCK - 1n}`, "--timestamp", `${TIME - 86_400n}`]);
    provider = new JsonRpcProvider(node.url, CHAIN, { staticNetwork: true, batchStallTime: 0 });
    await provider.send("anvil_setCode", [CHECKER, compiled.Assertions.deployedBytecode]);
    await provider.send("anvil_setCode", [ECHO, ECHO_CODE]);
    await provider.send("anvil_setCode", [REVERTER, "0x60205ffd"]);
    await provider.send("anvil_setCode", [WRITER, "0x60015f5560205ff3"]);
    await provider.send("anvil_setBalance", [RICH, toBeHex(BALANCE)]);
    await provider.send("evm_mine", [Number(TIME)]);
  });
  after(() => node.stop());

  /** The error that a check reverts with, as a list, or undefined. */
  async function outcome(fn: any, args: unknown[]) {
    try {
      await provider.call({ to: CHECKER, data: abi.encodeFunctionData(fn, args) });
      return undefined;
    } catch (error: any) {
      const { name, args } = abi.parseError(error.data)!;
      return [name, ...args];
    }
  }

  const functions = abi.fragments.filter(({ type }) => type === "function") as any[];
  const plain = functions.filter(({ inputs }) => inputs.at(-1).name !== "message");

  it("ships the bytecode that its source compiles to", () => {
    assert.deepEqual(compiled, require("../../scripts/compile-batch-contracts").compile());
  });

  it("has the address that its documentation gives", () => {
    const page = fs.readFileSync(path.join(ROOT, "docs", "reference", "batches.md"), "utf8");
    assert.ok(page.includes(CREDIBLE_ASSERTIONS));
  });

  it("fits the contract size limit", () => {
    assert.ok(compiled.Assertions.deployedBytecode.length / 2 - 1 <= 24_576);
  });

  it("has the error selectors of v1.0", () => {
    const selectors = {
      Uint: "0xacbe94e7",
      Int: "0x4f87003d",
      Address: "0xdb9e7282",
      Bool: "0x5238eb66",
      Bytes32: "0xc9f23c83",
      Bytes: "0x885cc96a",
      String: "0x642f4f09",
      Approx: "0x31c8edf5",
    };
    for (const [name, selector] of Object.entries(selectors)) {
      assert.equal(abi.getError(`AssertionFailed${name}`)?.selector, selector);
    }
    assert.equal(abi.getError("CallFailed")?.selector, "0x6c544f33");
  });

  for (const { name } of plain) {
    it(`passes and fails ${name}, with its default tag and with a message`, async () => {
      const [tag, cases] = casesOf(name);
      assert.ok(cases.some(({ failure }) => failure) && cases.some(({ failure }) => !failure));
      const overloads = functions.filter((fn) => fn.name === name);
      assert.equal(overloads.length, 2);
      const runs = overloads.flatMap((fn) =>
        cases.map(async ({ args, failure }) => {
          const message = plain.includes(fn) ? [] : ["Mine"];
          const expected = failure && [
            `AssertionFailed${failure[0]}`,
            message[0] ?? tag,
            ...failure.slice(1),
          ];
          assert.deepEqual(await outcome(fn, [...args, ...message]), expected);
        }),
      );
      await Promise.all(runs);
    });
  }

  describe("never passes in silence", () => {
    const readers = plain.filter(({ inputs }) => inputs[0].name === "target");
    const withRead = (fn: any, target: string, data: string, index: bigint) => {
      const rest = [...AbiCoder.defaultAbiCoder().getDefaultValue(fn.inputs.slice(2))];
      if (fn.inputs[2]?.name === "index") rest[0] = index;
      return outcome(fn, [target, data, ...rest]);
    };

    it("on a target that has no code, reverts or writes", async () => {
      for (const target of [NOBODY, REVERTER, WRITER]) {
        for (const result of await Promise.all(
          readers.map((fn) => withRead(fn, target, "0xab", 0n)),
        )) {
          assert.deepEqual(result, ["CallFailed", target, "0xab"]);
        }
      }
    });

    it("on an empty result", async () => {
      for (const result of await Promise.all(readers.map((fn) => withRead(fn, ECHO, "0x", 0n)))) {
        assert.deepEqual(result, ["ReturnDataOutOfBounds", 0n, 0n]);
      }
    });

    it("on an index past the end, even one that wraps around", async () => {
      const indexed = readers.filter(({ name }) => name.endsWith("N"));
      for (const index of [1n, 2n ** 251n, MaxUint256]) {
        const data = toBeHex(0, 63);
        for (const result of await Promise.all(
          indexed.map((fn) => withRead(fn, ECHO, data, index)),
        )) {
          assert.deepEqual(result, ["ReturnDataOutOfBounds", index, 63n]);
        }
      }
    });

    it("on a word that is no address, bool or offset", async () => {
      for (const [name, words] of [
        ["assertEqCallAddressN", [2n ** 160n]],
        ["assertEqCallBoolN", [2n]],
        ["assertEqCallArrayLength", [0n]],
        ["assertEqCallArrayLength", [33n, 0n, 0n]],
        ["assertGeCallArrayLength", [32n, 1n]],
        ["assertNeCallStringN", [32n, 33n, 0n]],
      ] as const) {
        const fn = plain.find((fragment) => fragment.name === name);
        const data = encode([`uint256[${words.length}]`], [words]);
        assert.deepEqual(await withRead(fn, ECHO, data, 0n), [
          "ReturnDataMalformed",
          0n,
          toBeHex(words[0], 32),
        ]);
      }
    });
  });
});
