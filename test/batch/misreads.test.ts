import assert from "node:assert/strict";

import { Interface } from "ethers";

import { COINS, coinOf } from "../../src/batch/decoding/coins";
import { readBatch } from "../../src/batch/formats";

const A = `0x${"11".repeat(20)}`;
const read = (text: string) => readBatch(text, "f").batch;
const calling = (signature: string, args: string) =>
  read(`steps:\n  - send:\n      to: ${A}\n      function: ${signature}\n      args: ${args}\n`);
const SAFE_FILE = JSON.stringify({ meta: {}, transactions: [{ to: A, value: "1" }] }, null, 1);

describe("a comma inside a number in YAML", () => {
  for (const list of [
    "[1,000, 25,000]",
    "[1,000]",
    "[1,500, 2,500]",
    "[1,00,000]",
    "[7, 1,5 ether]",
  ]) {
    it(`is refused in ${list}`, () => {
      assert.throws(() => calling("f(uint256[])", `[${list}]`), /f:5: .*args\[0\]: .*thousands/);
    });
  }

  it("is refused between braces", () => {
    assert.throws(() => read(`steps: [send: { to: ${A}, value: 1,500 }]`), /"1,500" makes two/);
  });

  it("gets a warning where two values may be meant, and none where they must be", () => {
    const abi = new Interface(["function f(uint256[])"]);
    for (const [list, values, warned] of [
      ["[100,200]", [100, 200], true],
      ["[100, 200]", [100, 200], false],
      ["[1,2,30,0,0x10,1000,200]", [1, 2, 30, 0, 16, 1000, 200], false],
      ["[1,\n        200]", [1, 200], false],
    ] as const) {
      const { steps, warnings } = calling("f(uint256[])", `[${list}]`);
      assert.equal(steps[0].data, abi.encodeFunctionData("f", [values]));
      assert.equal(/makes two values/.test(warnings.join()), warned, list);
    }
  });
});

describe("a batch that was pasted or wrapped", () => {
  for (const [what, text, pattern] of [
    ["a code fence", `\`\`\`json\n${SAFE_FILE}\n\`\`\``, /f:1: this is a Markdown code fence/],
    ["a fence after prose", "Here:\n~~~\nsteps: []\n~~~", /f:2: this is a Markdown code fence/],
    ["a line comment", SAFE_FILE.replace("\n", "\n// pay\n"), /f:2: .*comments/],
    ["a block comment", `/* pay */${SAFE_FILE}`, /f:1: .*comments/],
    ["a list around the file", `[${SAFE_FILE}]`, /Builder file is wrapped in a list/],
    ["two lists around the file", `[[${SAFE_FILE}]]`, /list wrapped in a list/],
    ["a list around the steps", "steps: [[assert: { chainId: 1 }]]", /list wrapped in a list/],
  ] as const) {
    it(`names ${what}`, () => assert.throws(() => read(text), pattern));
  }

  it("names a list around the arguments", () => {
    assert.throws(() => calling("f(uint8,uint8)", "[[1, 2]]"), /args: .*list wrapped in a list/);
  });

  it("keeps a fence inside a description", () => {
    const text = "description: |\n  ```\n  x\n  ```\nsteps: [assert: { chainId: 1 }]";
    assert.equal(read(text).description, "```\nx\n```\n");
  });
});

describe("a time's zone", () => {
  const timeOf = (text: string) =>
    read(`steps: [assert: { block: timestamp, lte: "${text}" }]`).steps[0].check?.expected;

  it("is read with or without a colon, minutes or a space", () => {
    for (const time of [
      "12:00:00+0000",
      "13:30+0130",
      "07:00:00 -05",
      "12:00:00 UTC",
      "14:00+02:00",
    ]) {
      assert.equal(timeOf(`2030-01-31T${time}`), BigInt(Date.UTC(2030, 0, 31, 12) / 1000), time);
    }
  });

  it("must be there, and be possible", () => {
    for (const time of ["12:00:00", "12:00:00+2500", "12:00:00+000"]) {
      assert.throws(() => timeOf(`2030-01-31T${time}`), /not a time with a zone/);
    }
  });
});

describe("a chain's coin", () => {
  it("has the symbol that viem gives it", () => {
    const chains: any[] = Object.values(require("viem/chains"));
    for (const [chainId, coin] of COINS) {
      const symbols = chains
        .filter(({ id }) => id === Number(chainId))
        .map((c) => c.nativeCurrency.symbol);
      assert.ok(symbols.includes(coin), `${chainId}: ${coin}, not ${symbols}`);
    }
  });

  it("is not called ETH on a chain that we do not know", () => {
    assert.deepEqual([coinOf(137n), coinOf(987654321n)], ["POL", "native coin"]);
  });
});
