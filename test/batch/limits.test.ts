import assert from "node:assert/strict";

import { AbiCoder, concat, id, Interface, ParamType, toBeHex } from "ethers";
import fc from "fast-check";

import { isProportionate } from "../../src/batch/abi/layout";
import { readBatch } from "../../src/batch/formats";
import { parseJson } from "../../src/batch/input/json";
import { parseYaml } from "../../src/batch/input/yaml";
import { encodeMultiSend } from "../../src/batch/abi/multi-send";

const A = `0x${"11".repeat(20)}`;

const read = (text: string) => readBatch(text, "f").batch;
const times = (length: number, item: (index: number) => any) =>
  Array.from({ length }, (_, index) => item(index));
const nested = (depth: number, inner = "") => "[".repeat(depth) + inner + "]".repeat(depth);
const words = (...values: number[]) => concat(values.map((value) => toBeHex(value, 32)));

/** A first step that does not encode: a limit that is reported instead was checked before it. */
const BAD_ENTRY = { to: "nobody", value: "0" };
const BAD_STEP = "send: { to: nobody, value: 1 }";

const safe = (entry: object, meta = {}) =>
  JSON.stringify({ meta, transactions: [BAD_ENTRY, { to: A, value: "0", ...entry }] });
const argument = (type: string, x: unknown, copies = 1) => ({
  contractMethod: { name: "f", inputs: times(copies, () => ({ name: "x", type })) },
  contractInputsValues: { x },
});
const sending = (signatures: string[]) =>
  `steps: [${BAD_STEP}, ${signatures.map((text) => `send: { to: ${A}, function: "${text}" }`)}]`;

describe("the limits of a batch file", () => {
  const longNames = times(17, (n) => `${"f".repeat(4000)}${n}()`);
  const cases: Record<string, [text: () => string, pattern: RegExp]> = {
    "deep JSON": [() => nested(50_000), /nesting/],
    "deep YAML": [() => "- ".repeat(50_000), /nesting/],
    "an alias inside its anchor": [() => "steps: &a [*a]", /nesting/],
    "aliases that multiply": [
      () =>
        `a0: &a0 x\n${times(12, (n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`).join("")}`,
      /too many values/,
    ],
    "aliases of a long text": [
      () => `a: &a ${"x".repeat(100_000)}\nb: [${"*a,".repeat(200)}]`,
      /too many characters:/,
    ],
    "JSON with too many values": [() => `[${"1,".repeat(250_000)}1]`, /too many values/],
    "YAML with too many tokens": [() => `]${"\n".repeat(300_000)}`, /too many YAML tokens/],
    "large YAML": [() => `steps: ${"x".repeat(2 ** 21)}`, /YAML is limited to 2 MiB/],
    "too many steps": [() => `steps: [${"x,".repeat(5001)}]`, /5000 steps/],
    "too many MultiSend entries": [
      () => {
        const entries = `0x${`00${A.slice(2)}${"00".repeat(64)}`.repeat(5001)}`;
        const abi = new Interface(["function multiSend(bytes)"]);
        return JSON.stringify({
          operation: 1,
          data: abi.encodeFunctionData("multiSend", [entries]),
        });
      },
      /5000 steps/,
    ],
    "a long list in an argument": [
      () => safe(argument("uint8[]", `[${"1,".repeat(250_000)}1]`)),
      /too many values/,
    ],
    "many lists in an argument": [
      () => safe(argument("string[]", `[${times(10_000, () => nested(30))}]`)),
      /too many values/,
    ],
    "a text that many inputs share": [
      () => safe(argument("string", "x".repeat(100_000), 200)),
      /too many characters:/,
    ],
    "a list that many inputs share": [
      () => safe(argument("bool[]", Array(2000).fill(true), 200)),
      /too many values/,
    ],
    "a deep plain list": [() => safe(argument("uint8[]", nested(33))), /nesting/],
    "a deep JSON list": [() => safe(argument("string[]", nested(33))), /nesting/],
    "a deep type": [() => safe(argument(`uint8${"[]".repeat(40)}`, "[]")), /32 levels/],
    "a deep signature": [() => sending([`f${"(".repeat(40)}${")".repeat(40)}`]), /32 levels/],
    "a long signature": [() => sending([`${"f".repeat(4095)}()`]), /4096 characters/],
    "many signatures in steps": [() => sending(longNames), /characters of signatures/],
    "many signatures as labels": [
      () => safe({}, { credibleFunctions: longNames }),
      /characters of signatures/,
    ],
    "many signatures, the last beside data": [
      () => {
        const contractMethod = { name: "g".repeat(20_000), inputs: [] };
        return safe({ data: "0x", contractMethod }, { credibleFunctions: longNames.slice(1) });
      },
      /characters of signatures/,
    ],
    "many wide types": [
      () => safe({}, { credibleFunctions: times(70, (n) => `f${n}(bool[4000])`) }),
      /too many values/,
    ],
  };
  for (const [name, [text, pattern]] of Object.entries(cases)) {
    it(`refuse ${name} before any step is encoded`, () => {
      assert.throws(
        () => read(text()),
        (error) => /^CredibleError: f:\d+: /.test(`${error}`) && pattern.test(`${error}`),
      );
    });
  }

  it("allow 32 levels and no more, in JSON as in YAML", () => {
    for (const parse of [parseJson, parseYaml]) {
      assert.equal(parse(nested(32, "1"), "f").list().length, 1);
      assert.throws(() => parse(nested(33, "1"), "f"), /nesting/);
    }
  });

  it("do not take brackets inside a string for nesting", () => {
    const texts = [`"${"[".repeat(40)}`];
    const entry = { to: A, value: "0", ...argument("string[]", JSON.stringify(texts)) };
    assert.equal(
      read(JSON.stringify({ meta: {}, transactions: [entry] })).steps[0].data,
      new Interface(["function f(string[])"]).encodeFunctionData("f", [texts]),
    );
  });

  it("leave a call unnamed whose few words stand for millions of values", () => {
    for (const [signature, args] of [
      ["f(uint8[][])", words(32, 1000, ...Array(1000).fill(32_000), 1000, ...Array(1000).fill(1))],
      ["f(()[4000][])", words(32, 1000, ...Array(1000).fill(0))],
    ]) {
      assert.equal(isProportionate([ParamType.from(signature.slice(2, -1))], args), false);
      const transactions = [
        { to: A, value: "0", data: id(signature).slice(0, 10) + args.slice(2) },
      ];
      const file = { meta: { credibleFunctions: [signature] }, transactions };
      assert.equal(read(JSON.stringify(file)).steps[0].fragment, undefined);
    }
  });

  it("let through whatever the ABI coder writes for structs and arrays", () => {
    const types = ["(uint8, string[2], (bytes, bool[3])[])[]", "uint8[2][]", "bytes"];
    const list = (item, length?: number) =>
      fc.array(item, { minLength: length ?? 0, maxLength: length ?? 4 });
    const bytes = fc.uint8Array({ maxLength: 200, size: "max" });
    const inner = list(fc.tuple(bytes, list(fc.boolean(), 3)));
    const values = fc.tuple(
      list(fc.tuple(fc.nat(255), list(fc.string(), 2), inner)),
      list(list(fc.nat(255), 2)),
      bytes,
    );
    const parsed = types.map((type) => ParamType.from(type));
    fc.assert(
      fc.property(values, (v) =>
        isProportionate(parsed, AbiCoder.defaultAbiCoder().encode(parsed, v)),
      ),
      { seed: 7, numRuns: 50 },
    );
  });
});

describe("the shortcuts that keep large files quick", () => {
  it("read JSON to the same values, lines and paths as the YAML parser", () => {
    const plain = ({ origin, content }: any): unknown => [
      origin,
      content.items?.map(plain) ??
        (content.entries ? [...content.entries.values()].map(plain) : content),
    ];
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 3 }), (value) => {
        const text = JSON.stringify(value, null, 1);
        assert.deepEqual(plain(parseJson(text, "f")), plain(parseYaml(text, "f")));
      }),
      { seed: 7, numRuns: 200 },
    );
  });

  it("refuse a repeated key in JSON, of which the Safe app would take the last", () => {
    assert.throws(() => read('{"meta": {},\n"meta": {}}'), /f:2: meta: .*twice/);
  });

  it("name the first fault of YAML that has many", () => {
    assert.throws(
      () => read('a: 1\nb: [["\\q"]]\nc: "\\z"'),
      /f:2: .*JSON: Invalid escape sequence \\q\.$/,
    );
  });

  it("wrap MultiSend entries as the ABI coder does, and refuse any other wrapping", () => {
    const abi = new Interface(["function multiSend(bytes)"]);
    const file = (data: string) => JSON.stringify({ operation: 1, to: A, data });
    // With 11 bytes of data, an entry fills three words exactly.
    for (const size of [0, 11, 12]) {
      const data = `0x${"ab".repeat(size)}`;
      const wrapped = abi.encodeFunctionData("multiSend", [
        concat(["0x00", A, words(5, size), data]),
      ]);
      assert.equal(encodeMultiSend([{ to: A, value: 5n, data }]), wrapped);
      assert.equal(read(file(wrapped)).steps[0].data, data);
      for (const other of [`${wrapped}00`, wrapped.slice(0, -2), wrapped.slice(0, 10), "0x"]) {
        assert.throws(() => read(file(other)), /not a call of multiSend/);
      }
    }
  });
});
