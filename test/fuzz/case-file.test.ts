import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { expect } from "chai";
import { Interface } from "ethers";
import fc from "fast-check";

import { toHex } from "../../src/chain/hex";
import { CredibleError } from "../../src/errors";
import { formatCase, parseCase, readCase } from "../../src/fuzz/case-file/format";
import { restoreSteps, saveStep } from "../../src/fuzz/case-file/saved-steps";
import { CreatedContracts } from "../../src/fuzz/setup/contracts-created-by-calls";
import { actionsOf } from "../../src/fuzz/setup/target-functions";
import { type Call, calldataOf, callsOf } from "../../src/fuzz/step";
import { Catalog } from "../../src/report/catalog";

const START = 1_800_000_000n;
const abi = new Interface([
  "function fill((address maker, int8[] deltas, string memo), bytes2[2], bool, bytes, uint32) payable",
]);
const account = (name, byte) => ({
  name,
  address: `0x${byte.repeat(20)}`,
  given: {},
  expression: "",
});
const targets = [{ ...account("book", "bb"), abi }];
const senders = [account("alice", "aa")];
const catalog = new Catalog([]);
const setup = {
  ...{ targets, senders, actions: actionsOf(targets, {}), catalog },
  ...{ donations: { tokens: [], actions: [] }, created: new CreatedContracts(catalog, {}) },
};

const ARGS = [["alice", ["-128", "127"], "é\n"], ["0x0001", "0xffff"], true, "0x", "start+60"];
const FILL = {
  to: "book",
  function: "fill((address,int8[],string),bytes2[2],bool,bytes,uint32)",
  args: ARGS,
};
const CASE = {
  format: "hardhat-credible/fuzz-case",
  version: 2,
  seed: 7,
  txGas: 5_000_000,
  violates: { label: "Rule", fn: "check" },
  steps: [
    { wait: 60 },
    { from: "alice", ...FILL, value: "5", hint: { seed: 1, args: ARGS } },
    { attacker: "alice", calls: [{ ...FILL, callback: { skip: 1, calls: [FILL] } }] },
  ],
};

const read = (text: string) =>
  restoreSteps(parseCase(text, "case.json").steps, setup, START, "case.json");

/** The case as text, with what is at a path replaced, or removed by `undefined`. */
function edited(place: (string | number)[], value: unknown): string {
  const copy = JSON.parse(JSON.stringify(CASE));
  place.slice(0, -1).reduce((node, key) => node[key], copy)[place.at(-1)!] = value;
  return JSON.stringify(copy);
}

function placesIn(node: unknown): string[][] {
  if (typeof node !== "object" || node === null) return [];
  return Object.entries(node).flatMap(([key, child]) => [
    [key],
    ...placesIn(child).map((place) => [key, ...place]),
  ]);
}

describe("a case file", () => {
  it("gives the call that it spells, and is written back the same", () => {
    const steps = read(JSON.stringify(CASE));
    const args = [
      [senders[0].address, [-128, 127], "é\n"],
      ["0x0001", "0xffff"],
      true,
      "0x",
      START + 60n,
    ];
    expect(toHex(calldataOf(steps[1] as Call, START))).to.equal(
      abi.encodeFunctionData("fill", args),
    );
    const written = formatCase({
      ...(CASE as any),
      steps: steps.map((step) => saveStep(step, setup)),
    });
    expect(JSON.parse(written)).to.deep.equal(CASE);
  });

  for (const [place, value, message] of [
    [["format"], "other", /not a fuzz case/],
    [["version"], 3, /version is 3.*Update the plugin/],
    [["steps"], [], /steps: Too small/],
    [["steps", 0, "wait"], -1, /steps\[0\]\.wait/],
    [["steps", 1, "valeu"], "1", /steps\[1\].*valeu/],
    [["steps", 1, "from"], "carol", /'carol' must be a sender of this set-up: alice/],
    [["steps", 2, "attacker"], "carol", /steps\[2\]\.attacker: 'carol' must be a sender/],
    [["steps", 2, "calls", 0, "callback", "calls"], [], /calls\[0\]\.callback\.calls: Too small/],
    [["steps", 1, "function"], "gone()", /'book.gone\(\)' must be a function/],
    [["steps", 1, "value"], 1e21, /value: 1e\+21 must be a whole number in quotes/],
    [["steps", 1, "args", 0, 1, 1], "128", /args\[0\]\[1\]\[1\]: '128' .* from -128 to 127/],
    [["steps", 1, "args", 1], ["0x0001"], /a list of 2/],
    [["steps", 1, "args", 4], "start+4000000000", /from 0 to 4294967295/],
  ] as const) {
    it(`names the place when ${place.join(".")} is ${JSON.stringify(value)}`, () => {
      expect(() => read(edited([...place], value))).to.throw(CredibleError, message);
    });
  }

  it("is refused when its callbacks are nested past the limit", () => {
    let call: object = FILL;
    for (let level = 0; level < 5; level++)
      call = { ...FILL, callback: { skip: 0, calls: [call] } };
    expect(() => read(edited(["steps", 2, "calls"], [call]))).to.throw("nested more than 4 deep");
  });

  it("reads the same from UTF-16 with CRLF, and is refused past 4 MiB", async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "case-"));
    const file = path.join(folder, "case.json");
    try {
      fs.writeFileSync(
        file,
        `\ufeff${formatCase(CASE as any).replaceAll("\n", "\r\n")}`,
        "utf16le",
      );
      expect(await readCase(file)).to.deep.equal(CASE);
      fs.writeFileSync(file, " ".repeat(4 * 1024 * 1024 + 1));
      expect(await readCase(file).catch(String)).to.include("larger than the limit of 4 MiB");
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });

  it("gives steps that can be encoded, or a named error, whatever it holds", () => {
    const text = JSON.stringify(CASE);
    const deep = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;
    const place = fc.constantFrom(...placesIn(CASE));
    const nearMiss = fc.constantFrom(
      ...[
        "",
        "0x",
        "0X00",
        "0xABCD",
        "-0",
        "1e3",
        "start-1",
        "start",
        "book",
        "__proto__",
        "\ud800",
      ],
      ...["\x1b[2J", "9".repeat(100), `0x${"Ab".repeat(20)}`, 2 ** 53, 0.5, -1, 0, null, undefined],
    );
    const input = fc.oneof(
      {
        weight: 6,
        arbitrary: fc
          .tuple(place, fc.oneof(nearMiss, fc.jsonValue()))
          .map(([at, value]) => edited(at, value)),
      },
      {
        weight: 2,
        arbitrary: fc
          .tuple(fc.nat(text.length), fc.nat(9), fc.string({ unit: "binary", maxLength: 3 }))
          .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut)),
      },
      { weight: 1, arbitrary: fc.oneof(fc.json(), fc.string({ unit: "binary" })) },
    );
    const seen = { results: 0, errors: 0 };
    const givesResultOrError = (candidate: string) => {
      try {
        for (const call of read(candidate).flatMap(callsOf)) calldataOf(call, START);
        seen.results++;
      } catch (error) {
        if (!(error instanceof CredibleError)) throw error;
        expect(error.message).to.match(/^case\.json: \P{Cc}{1,600}$/u);
        seen.errors++;
      }
    };
    const examples = placesIn(CASE).map((at): [string] => [
      edited(at, "DEEP").replace('"DEEP"', deep),
    ]);
    fc.assert(fc.property(input, givesResultOrError), { seed: 1, numRuns: 2000, examples });
    expect(Math.min(seen.results, seen.errors)).to.be.above(50);
  });
});
