import assert from "node:assert/strict";

import { FunctionFragment, getAddress, id, Interface, ParamType } from "ethers";

import { describeStep } from "../../src/batch/decoding/describe";
import { readBatch } from "../../src/batch/formats";
import { safeChecksum } from "../../src/batch/formats/safe-checksum";
import { writeEntry } from "../../src/batch/formats/safe-entry";
import { functionFinder } from "../../src/batch/decoding/known-functions";

const A = getAddress(`0x${"ab".repeat(20)}`);
const BIG = 2n ** 200n + 1n;

function read(entry: object, file: object = {}) {
  const transactions = [{ to: A, value: "0", ...entry }];
  return readBatch(
    JSON.stringify({ chainId: "1", meta: {}, transactions, ...file }, null, 1),
    "safe.json",
  ).batch;
}

function method(type: string, value: unknown, name = "x") {
  const input = { ...JSON.parse(ParamType.from(type).format("json")), name };
  return {
    contractMethod: { name: "f", inputs: [input] },
    contractInputsValues: { [name || 0]: value },
  };
}

const calldata = (type: string, value: unknown) =>
  new Interface([`function f(${type})`]).encodeFunctionData("f", [value]);

describe("a Safe Transaction Builder file", () => {
  for (const [type, text, value] of [
    ["uint256", ' "0x10" ', 16],
    ["int8", "-7", -7],
    ["bool", " FALSE ", false],
    ["bool", "1", true],
    ["string", " a, b ", " a, b "],
    ["string", undefined, ""],
    ["uint256[]", `[${BIG}, '2']`, [BIG, 2]],
    ["address[]", `[${A.toLowerCase()}]`, [A]],
    ["address[]", `[${A},]`, [A]],
    ["string[]", "[ ]", []],
    ["uint16[]", "[1,500]", [1, 500]],
    ["uint8[][]", "[[1, 2], [], [3]]", [[1, 2], [], [3]]],
    ["bool[]", '["false", true]', [false, true]],
    ["string[]", '["a", "b, c]"]', ["a", "b, c]"]],
    [
      "(uint256,bool,address)[]",
      `[["${BIG}", false, "${A}"], [1, "true", "${A}"]]`,
      [
        [BIG, false, A],
        [1, true, A],
      ],
    ],
  ] as [string, string, unknown][]) {
    it(`encodes ${type} from ${text}, and writes a form that reads the same`, () => {
      const [step] = read(method(type, text)).steps;
      assert.equal(step.data, calldata(type, value));
      const written: any = writeEntry({ ...step, safeEntry: undefined });
      assert.equal(written.data, null);
      assert.equal(read(written).steps[0].data, step.data);
    });
  }

  for (const [type, text, pattern] of [
    ["uint256", "1e18", /may misread/],
    ["uint256", undefined, /may misread/],
    ["uint256", 5, /JSON number/],
    ["bool", "yes", /neither true nor false/],
    ["bytes4", "0x12", /expected 4 bytes/],
    ["bytes", "0x123", /even number/],
    ["address", ` ${A}`, /does not trim/],
    ["address[]", "[ ]", /blank item.*An empty list is \[\]/],
    ["address[]", `[${A}, ]`, /blank item/],
    ["address[]", `[${A},,${A}]`, /blank item/],
    ["address[]", "[,]", /blank item/],
    ["address[]", `[[${A}]]`, /list wrapped in a list/],
    ["address", A.toUpperCase(), /starts with 0X/],
    ["address[]", `[${A.toUpperCase()}]`, /starts with 0X/],
    ["(bytes)", '["0X12"]', /starts with 0X/],
    ["uint256[]", "[1,000, 25,000]", /thousands separators/],
    ["uint8[]", "1, 2", /brackets/],
    ["uint8[]", "[1], [2]", /brackets/],
    ["(bool)", '["false"]', /in quotes as true/],
    ["(uint256)", `[${BIG}]`, /not an exact integer/],
    ["(address)", `[${A}]`, /must be JSON/],
  ] as [string, unknown, RegExp][]) {
    it(`refuses ${type} from ${text}, where the builder would guess or send nothing`, () => {
      assert.throws(
        () => read(method(type, text)),
        /safe\.json:\d+: transactions\[0\]\.contractInputsValues\.x/,
      );
      assert.throws(() => read(method(type, text)), pattern);
    });
  }

  it("refuses uint and int at any depth, which builder 1.18 hashes as they are spelt", () => {
    const components = [{ name: "y", type: "int" }];
    for (const input of [{ type: "uint" }, { type: "uint[]" }, { type: "tuple", components }]) {
      const contractMethod = { name: "f", inputs: [{ name: "x", ...input }] };
      assert.throws(
        () => read({ contractMethod, contractInputsValues: { x: "1" } }),
        /inputs\[0\].*type: .*another selector. Write u?int256/,
      );
    }
  });

  it("writes data where the method would give other bytes", () => {
    const fragment = FunctionFragment.from("f(uint8 x, uint8 x)");
    const data = new Interface([fragment]).encodeFunctionData("f", [1, 2]);
    const written = writeEntry({ number: 1, origin: "", to: A, value: 0n, data, fragment });
    const none = { contractMethod: null, contractInputsValues: null };
    assert.deepEqual(written, { to: A, value: "0", data, ...none });
  });

  it("finds the value of an unnamed input by its position", () => {
    assert.equal(read(method("uint8", "3", "")).steps[0].data, calldata("uint8", 3));
  });

  it("sends no calldata without a method, or for receive and fallback", () => {
    for (const name of ["", "receive", "fallback"]) {
      assert.equal(read({ data: "", contractMethod: { name, inputs: [] } }).steps[0].data, "0x");
    }
    assert.equal(read({ data: null, contractMethod: null }).steps[0].data, "0x");
  });

  it("runs data, even 0x, and drops a method that describes something else", () => {
    for (const data of ["0x", calldata("uint8", 2)]) {
      const { steps, warnings } = read({ ...method("uint8", "1"), data });
      assert.deepEqual([steps[0].data, steps[0].fragment], [data, undefined]);
      assert.match(warnings.join(), /describes something else/);
      assert.equal((writeEntry(steps[0]) as any).contractMethod, null);
    }
  });

  it("does not let a colliding signature disguise a known call", () => {
    const contractMethod = {
      name: "collate_propagate_storage",
      inputs: [{ name: "x", type: "bytes16" }],
    };
    const disguised = read({ contractMethod, contractInputsValues: { x: `0x${"00".repeat(16)}` } })
      .steps[0];
    const real = [{ type: "function", name: "burn", inputs: [{ type: "uint256" }] }];
    assert.match(
      describeStep(disguised, { find: functionFinder(real), coin: "ETH" }),
      /^Call burn\(0\)/,
    );
  });

  it("does not let it do so with surplus bytes, which the real function ignores", () => {
    // This stands for a longer signature that was searched for to share the selector.
    const [step] = read({ data: calldata("uint8", 1) + "00".repeat(32) }).steps;
    const known = FunctionFragment.from("f(uint8)");
    const fragment = FunctionFragment.from("harmless(uint8, uint8)");
    Object.defineProperty(fragment, "selector", { value: known.selector });
    assert.equal(
      describeStep({ ...step, fragment }, { find: () => known, coin: "ETH" }),
      `Call f(uint8) with irregular calldata ${step.data} on ${A}`,
    );
  });

  it("reads a real JSON array or bool, says that the builder may not, and writes strings", () => {
    for (const [type, value] of [
      ["uint8[]", [1, "2"]],
      ["bool", false],
    ] as const) {
      const { steps, warnings } = read(method(type, value));
      assert.match(warnings.join(), /may send no calldata/);
      const again = read(writeEntry(steps[0]) as object);
      assert.deepEqual([again.steps[0].data, again.warnings], [calldata(type, value), []]);
    }
  });

  it("refuses a delegatecall, and a tuple without components", () => {
    assert.throws(() => read({ operation: 1 }), /operation: .*plain call/);
    const contractMethod = { name: "f", inputs: [{ name: "x", type: "tuple" }] };
    assert.throws(() => read({ contractMethod, contractInputsValues: { x: "[]" } }), /components/);
  });

  it("takes the chain id as a number or as text", () => {
    assert.deepEqual([read({}, { chainId: 10 }).chainId, read({}).chainId], [10n, 1n]);
  });

  it("has a checksum over sorted keys, without the name and the checksum itself", () => {
    const file = { b: [1, "é"], meta: { name: "Any", checksum: "0x00" }, a: null };
    assert.equal(safeChecksum(file), id('{["a","b","meta"]null,[1,"é"],{["name"]null,},}'));
  });

  it("warns of a wrong checksum, and accepts a right or absent one", () => {
    const right = safeChecksum({
      chainId: "1",
      meta: {},
      transactions: [{ to: A, value: "0" }],
    } as any);
    for (const checksum of [right, "", null, undefined]) {
      assert.deepEqual(read({}, { meta: { checksum } }).warnings, []);
    }
    assert.match(read({ value: "1" }, { meta: { checksum: right } }).warnings[0], /meta\.checksum/);
  });
});
