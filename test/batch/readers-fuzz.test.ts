import assert from "node:assert/strict";

import fc from "fast-check";
import { stringify } from "yaml";

import { cautionsAbout } from "../../src/batch/steps/cautions";
import { stepLines } from "../../src/batch/commands/print";
import { describeBatch } from "../../src/batch/decoding/describe";
import { FORMATS, readBatch } from "../../src/batch/formats";
import { safeChecksum } from "../../src/batch/formats/safe-checksum";
import { Field } from "../../src/batch/input/field";
import { functionFinder } from "../../src/batch/decoding/known-functions";
import { CredibleError } from "../../src/errors";

const RUNS = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 500) };
const A = `0x${"11".repeat(20)}`;
const find = functionFinder();

const SOURCE = {
  from: A,
  chainId: 1,
  description: "Pay",
  steps: [
    {
      assert: {
        to: A,
        function: "f(uint8[2]) returns ((int8 a, string b), bool[])",
        args: [[1, 2]],
        output: "0.a",
        gte: -1,
        message: "Low",
      },
    },
    {
      send: {
        to: A,
        function: "g((address,bool)[] x, bytes y, uint8[] z)",
        args: [[[A, true]], "0x01", [3]],
        value: "1 ether",
      },
    },
    { assert: { block: "timestamp", lte: "2030-01-01T00:00:00Z" } },
  ],
};

/** Reads and shows a file. Any other throw than a CredibleError that names the file fails. */
function outcomeOf(text: string): "read" | "refused" {
  let shown: string[];
  let outcome: "read" | "refused" = "read";
  try {
    const { batch } = readBatch(text, "fuzz");
    const steps = stepLines(batch, { find, coin: "ETH" });
    shown = [...describeBatch(batch), ...steps, ...batch.warnings, ...cautionsAbout(batch)];
  } catch (error) {
    if (!(error instanceof CredibleError)) throw error;
    assert.match(error.message, /^fuzz:\d+: /);
    [shown, outcome] = [[error.message], "refused"];
  }
  assert.doesNotMatch(shown.join(""), /[\p{Cc}\u202a-\u202e]/u);
  return outcome;
}

function pathsOf(value: any, path: string[] = []): string[][] {
  if (typeof value !== "object" || value === null) return [path];
  return [path, ...Object.keys(value).flatMap((key) => pathsOf(value[key], [...path, key]))];
}

describe("the batch readers", () => {
  const files: any[] = [SOURCE];

  before(async () => {
    const { batch } = readBatch(JSON.stringify(SOURCE), "source");
    const rpc = { request: async () => "0x" };
    const destination = { chainId: 1n, rpc, codeAt: async () => "0x638d80ff0a" };
    const options = Field.of({ delay: 1 }, { source: "", path: "" });
    for (const { writer } of Object.values(FORMATS)) {
      if (writer) files.push(await writer.write(batch, destination, options));
    }
    const safe = files.find((file) => file.transactions);
    // The clock would make each run's inputs differ, whatever the seed.
    safe.createdAt = 1_700_000_000_000;
    safe.meta.checksum = safeChecksum(JSON.parse(JSON.stringify(safe)));
    const transactions = safe.transactions.map((t, at) => ({ ...t, data: batch.steps[at].data }));
    files.push({ ...safe, transactions });
  });

  it("read back from every format the calls that were written", () => {
    const callsOf = (file) =>
      readBatch(JSON.stringify(file), "f").batch.steps.map(({ to, value, data }) => [
        to,
        value,
        data,
      ]);
    assert.equal(files.length, 7);
    for (const file of files) assert.deepEqual(callsOf(file), callsOf(SOURCE));
  });

  it("refuse an export whose ready-made calldata is not that of its calls", () => {
    for (const file of files.filter(({ targets }) => targets)) {
      const edited = JSON.stringify({ ...file, values: ["0", "2", "0"] });
      assert.throws(() => readBatch(edited, "f"), /Id: .*was edited/);
    }
  });

  it("refuse an export in which a failed check would not undo everything", () => {
    const edited = (edit: object) => {
      const file = files.find((file) => Object.keys(edit)[0] in file);
      return () => readBatch(JSON.stringify({ ...file, ...edit }), "f");
    };
    assert.throws(edited({ atomicRequired: false }), /one by one/);
    assert.throws(edited({ operation: 0 }), /must be 1/);
    assert.throws(edited({ safeTxGas: "1" }), /safeTxGas: this must be 0/);
  });

  it("give a result or a named error for a file with any value replaced", () => {
    const awkward = fc.constantFrom(
      undefined,
      "",
      "0x",
      A,
      "-1",
      "0",
      "1e99",
      "[[",
      "[]",
      "__proto__",
      "\u001b[2J\u202e",
      "\ud800",
      "tuple",
      "uint8[0]",
      "()[]",
      "f(())",
      "f(uint8[0])",
      "f() returns (bool[0])",
      "2030-13-01T00:00Z",
      "constructor",
    );
    const replacement = fc.oneof(awkward, fc.jsonValue({ maxDepth: 2 }));
    const seen = new Set<string>();
    fc.assert(
      fc.property(
        fc.nat(files.length - 1),
        fc.noBias(fc.nat()),
        replacement,
        fc.boolean(),
        (which, where, value, yaml) => {
          const file = structuredClone(files[which]);
          const paths = pathsOf(file).slice(1);
          const path = paths[where % paths.length];
          path.slice(0, -1).reduce((node, key) => node[key], file)[path.at(-1)!] = value;
          seen.add(
            outcomeOf(yaml && which === 0 ? stringify(file) : JSON.stringify(file, null, 1)),
          );
        },
      ),
      RUNS,
    );
    assert.equal(seen.size, 2);
  });

  it("give a result or a named error for text that is cut, spliced or random", () => {
    const texts = [stringify(SOURCE), ...files.map((file) => JSON.stringify(file, null, 1))];
    const syntax = fc.constantFrom(
      ..."{}[],:?-#&*!|>'\"\\%\n\t 0fx",
      "&a ",
      "*a",
      "---\n",
      "!!set ",
      "? ",
      "<<: ",
      "%YAML 1.1\n---\n",
    );
    const noise = fc.oneof(fc.string({ unit: syntax }), fc.string({ unit: "binary" }));
    fc.assert(
      fc.property(
        fc.constantFrom("", ...texts),
        fc.noBias(fc.nat()),
        fc.nat(40),
        noise,
        (text, at, cut, inserted) => {
          const start = at % (text.length + 1);
          outcomeOf(text.slice(0, start) + inserted + text.slice(start + cut));
        },
      ),
      RUNS,
    );
  });
});
