import assert from "node:assert/strict";

import { AbiCoder, getAddress, id, Interface, MaxUint256, toBeHex, zeroPadBytes } from "ethers";

import { cautionsAbout } from "../../src/batch/steps/cautions";
import { ASSERTIONS_ABI } from "../../src/batch/checks/check";
import {
  BLOSSOM_ASSERTIONS,
  CREDIBLE_ASSERTIONS,
  whyLacking,
} from "../../src/batch/checks/deployments";
import { describeStep } from "../../src/batch/decoding/describe";
import { readBatch } from "../../src/batch/formats";
import { functionFinder } from "../../src/batch/decoding/known-functions";

const A = getAddress(`0x${"00".repeat(18)}0e10`);
const B = getAddress(`0x${"ab".repeat(20)}`);
const F = id("f()").slice(0, 10);

const read = (text: string) => readBatch(text, "b.yaml").batch;
const withSteps = (steps: string[], top = "") =>
  read(`${top}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join("")}`);
const result = (returns: string, rest: string) =>
  `assert: { to: ${A}, function: "f() returns (${returns})", ${rest} }`;
const callsOf = (steps: string[], top?: string) =>
  withSteps(steps, top).steps.map(({ data }) => {
    const { name, args } = ASSERTIONS_ABI.parseTransaction({ data })!;
    return [name, ...args];
  });

describe("a batch file", () => {
  describe("chooses the check from the output type", () => {
    const encode = (type: string, value: unknown) =>
      AbiCoder.defaultAbiCoder().encode([type], [value]);
    for (const [returns, rest, name, ...args] of [
      ["uint256", "gte: 5, message: Too low", "assertGeCallUint", 5n, "Too low"],
      ["uint8", "approx: 5, delta: 2", "assertApproxEqCallUint", 5n, 2n],
      ["int24", "lt: -5", "assertLtCallInt", -5n],
      ["address", `ne: ${B}`, "assertNeCallAddress", B],
      ["bool", "ne: TRUE", "assertEqCallBool", false],
      ["bytes4", "eq: 0x00000001", "assertEqCallBytes32", zeroPadBytes("0x00000001", 32)],
      ["string", "eq: 1.10", "assertEqCallStringN", 0n, "1.10"],
      ["bytes", "eq: 0x00ff", "assertEqCallBytes", encode("bytes", "0x00ff")],
      ["address[]", `eq: [${B}]`, "assertEqCallBytes", encode("address[]", [B])],
      ["uint8, uint8", "eq: [1, 2]", "assertEqCallBytes", encode("uint8[2]", [1, 2])],
      ["address[]", "length: true, gt: 2", "assertGtCallArrayLength", 2n],
      ["uint256 a, uint256 b", "output: b, lte: 1", "assertLeCallUintN", 1n, 1n],
      ["(uint8,uint8), uint8[3], bool", "output: 2, eq: true", "assertEqCallBoolN", 5n, true],
      ["(uint8 x, uint8 y)", "output: y, eq: 1", "assertEqCallUintN", 1n, 1n],
      ["(string x, uint8 y)", "output: y, eq: 1", "assertEqCallUintN", 2n, 1n],
      ["bool, uint8[2] fees", 'output: "fees[1]", eq: 1', "assertEqCallUintN", 2n, 1n],
    ] as any[]) {
      it(`(${returns}) with ${rest}`, () => {
        assert.deepEqual(callsOf([result(returns, rest)]), [[name, A, F, ...args]]);
      });
    }
  });

  it("checks balances, the block, the chain and code", () => {
    assert.deepEqual(
      callsOf([
        `assert: { balance: ${A}, gte: 1.5 ether }`,
        "assert: { block: number, gt: 1_000 }",
        "assert: { block: timestamp, lte: 2030-01-01T01:00:00+01:00 }",
        "assert: { chainId: 10 }",
        `assert: { hasCode: ${A} }`,
        `assert: { noCode: ${B} }`,
        `assert: { codeHash: ${A}, eq: ${toBeHex(1, 32)} }`,
      ]),
      [
        ["assertGeBalance", A, 15n * 10n ** 17n],
        ["assertGtBlockNumber", 1000n],
        ["assertLeBlockTimestamp", BigInt(Date.UTC(2030, 0, 1) / 1000)],
        ["assertEqChainId", 10n],
        ["assertHasCode", A],
        ["assertNoCode", B],
        ["assertEqCodeHash", A, toBeHex(1, 32)],
      ],
    );
  });

  it("reads unquoted addresses, hex and large integers as typed, in YAML and in JSON", () => {
    const signature = "f(address a, bytes b, uint256 c)";
    const expected = new Interface([`function ${signature}`]).encodeFunctionData("f", [
      A,
      "0x0001",
      MaxUint256,
    ]);
    for (const text of [
      `steps: [send: { to: &a ${A}, function: "${signature}", args: [*a, 0x0001, ${MaxUint256}] }]`,
      `steps: [send: { to: ${A}, function: "${signature}", args: { c: ${MaxUint256}, b: 0x0001, a: ${A} } }]`,
      `{\n\t"steps":[{"send":{"to":"${A}","function":"${signature}","args":["${A}","0x0001",${MaxUint256}]}}]}`,
    ]) {
      assert.deepEqual(
        read(text).steps.map(({ to, data }) => [to, data]),
        [[A, expected]],
      );
    }
  });

  describe("names the file, line and field of", () => {
    for (const [fault, step, pattern] of [
      ["an unknown key", `assert: { balance: ${A}, gte: 1, mesage: x }`, /\.mesage: unknown key/],
      ["a repeated key", `assert: { balance: ${A}, gte: 1, gte: 2 }`, /\.gte: .*twice/],
      ["two comparisons", `assert: { balance: ${A}, gte: 1, lte: 2 }`, /\.lte: "gte" is already/],
      ["no comparison", `assert: { balance: ${A} }`, /comparison is missing/],
      ["an empty value", `assert: { balance: ${A}, gte: }`, /\.gte: .*found nothing/],
      ["a stray delta", `assert: { balance: ${A}, gte: 1, delta: 1 }`, /\.delta: /],
      ["a missing delta", `assert: { balance: ${A}, approx: 1 }`, /"delta" is missing/],
      [
        "thousands separators",
        `assert: { balance: ${A}, gte: 1,000 }`,
        /the comma in "1,000" makes two values/,
      ],
      ["a point without a unit", `assert: { balance: ${A}, gte: 1.000 }`, /no unit/],
      ["a part of a wei", `assert: { balance: ${A}, gte: 0.5 wei }`, /not a whole number/],
      [
        "a mistyped address",
        `send: { to: ${B.replace("AB", "ab")}, value: 1 }`,
        /\.to: .*checksum/,
      ],
      ["odd hex", `send: { to: ${A}, data: 0x123 }`, /\.data: .*even/],
      ["too few arguments", `send: { to: ${A}, function: "f(uint8,bool)", args: [1] }`, /takes 2/],
      [
        "an overflow",
        `send: { to: ${A}, function: "f(uint8)", args: [256] }`,
        /args\[0\]: .*uint8/,
      ],
      ["an unknown type", `send: { to: ${A}, function: "f(uint7)", args: [1] }`, /not a signature/],
      ["a time without a zone", "assert: { block: timestamp, lt: 2030-01-01 }", /with a zone/],
      [
        "a day that does not exist",
        "assert: { block: timestamp, lt: 2030-02-30T00:00Z }",
        /not a time/,
      ],
      ["a missing return type", `assert: { to: ${A}, function: "f()", eq: 1 }`, /return type/],
      ["an order of addresses", result("address", `gt: ${B}`), /\.gt: address has no order/],
      ["an unchosen output", result("uint8 a, uint8 b", "eq: 1"), /"output" from: a, b/],
      ["an index past the outputs", result("uint8, uint8", "output: 2, eq: 0"), /no output "2"/],
      ["the length of a number", result("uint8", "length: true, eq: 1"), /no length/],
      [
        "a length without a fixed place",
        result("string, bool[]", "output: 1, length: true, eq: 1"),
        /no fixed place/,
      ],
      ["a string inside a struct", result("(string a)", "output: a, eq: x"), /no check reaches/],
      ["a check that nobody has", "assert: { block: number, approx: 1, delta: 1 }", /no check/],
      ["a huge fixed array", result("uint8[99999999]", "output: 0, eq: 1"), /limited to 4096/],
    ] as [string, string, RegExp][]) {
      it(fault, () => {
        const refused = () => withSteps(["assert: { chainId: 1 }", step]);
        assert.throws(refused, /^CredibleError: b\.yaml:4: steps\[1\]\./);
        assert.throws(refused, pattern);
      });
    }
  });

  describe("for BlossomLabs' deployment", () => {
    const top = "assertions: blossom";

    it("knows its 98 functions", () => {
      const functions = ASSERTIONS_ABI.fragments.filter(({ type }) => type === "function") as any[];
      assert.equal(
        functions.filter(({ name }) => !whyLacking(BLOSSOM_ASSERTIONS, name)).length,
        98,
      );
    });

    it("calls it in place of ours", () => {
      assert.equal(
        withSteps(["assert: { chainId: 1 }"], top).steps[0].to,
        "0xA55e4707A94Ce4Aa647517ed9aD4084e4E5D1f3F",
      );
      assert.equal(withSteps(["assert: { chainId: 1 }"]).steps[0].to, CREDIBLE_ASSERTIONS);
    });

    it("refuses a check that it lacks", () => {
      assert.throws(() => callsOf([result("int8", "gt: 0")], top), /has no assertGtCallInt/);
      assert.throws(
        () => callsOf([result("bool[]", "length: true, lt: 2")], top),
        /has no assertLt/,
      );
      assert.throws(
        () => callsOf([`assert: { balance: ${A}, ne: 0 }`], top),
        /has no assertNeBalance/,
      );
    });

    it("compares signed values as words", () => {
      assert.deepEqual(callsOf([result("int8", "eq: -1")], top), [
        ["assertEqCallUint", A, F, MaxUint256],
      ]);
    });

    it("asks for code once, before a check that could pass without any", () => {
      const indexed = result("uint8, uint8", "output: 1, eq: 0");
      assert.deepEqual(
        callsOf([indexed, indexed], top).map(([name]) => name),
        ["assertHasCode", "assertEqCallUintN", "assertEqCallUintN"],
      );
    });
  });

  it("warns of a check that cannot fail, or that an outsider can fail", () => {
    const cautions = (step: string, top?: string) => cautionsAbout(withSteps([step], top)).join();
    for (const step of [
      `assert: { balance: ${A}, gte: 0 }`,
      result("uint8", "lte: 255"),
      result("int8", "gte: -128"),
      result("uint256", `approx: 1, delta: ${2n ** 255n}`),
    ]) {
      assert.match(cautions(step), /no value can fail/);
    }
    assert.match(cautions(`assert: { balance: ${A}, eq: 1 }`), /anyone can fail/);
    assert.match(cautions(`assert: { codeHash: ${A}, eq: ${toBeHex(0, 32)} }`), /one wei/);
    assert.match(cautions("assert: { block: number, gt: 1 }", "chainId: 42161"), /Arbitrum/);
    assert.equal(cautions(result("int8", "gte: 0")) + cautions(result("uint8", "lte: 254")), "");
  });

  it("warns of a deadline in milliseconds, which never comes", () => {
    const cautions = (time: number) =>
      cautionsAbout(withSteps([`assert: { block: timestamp, lte: ${time} }`]));
    assert.match(cautions(Date.UTC(2030, 0)).join(), /not milliseconds/);
    assert.deepEqual(cautions(Date.UTC(2030, 0) / 1000), []);
  });

  it("is shown in plain words, with its text made harmless", () => {
    const { steps } = withSteps([
      result("int8 a, int8 b", 'output: b, gte: -3, message: "x\\e[2J\\n\\u202e"'),
      `send: { to: ${A}, function: "pay(address to, uint8[] ids)", args: [${B}, [1, 2]], value: 1 ether }`,
      `send: { to: ${A}, data: 0xdeadbeef }`,
    ]);
    const [check, call, raw] = steps.map((step) =>
      describeStep(step, { find: functionFinder(), coin: "ETH" }),
    );
    assert.match(
      check,
      new RegExp(`^Check that output b of f\\(\\) on ${A} is at least -3, or fail with "x[ -~]+"$`),
    );
    assert.equal(call, `Call pay(to: ${B}, ids: [1, 2]) on ${A}, sending 1.0 ETH`);
    assert.equal(raw, `Call an unknown function with calldata 0xdeadbeef on ${A}`);
  });
});
