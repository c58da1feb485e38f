import { stripVTControlCharacters } from "node:util";

import { expect } from "chai";
import fc from "fast-check";
import picocolors from "picocolors";

import { highlight } from "../../src/report/highlight";
import { printable, wrap } from "../../src/report/text";
import { drawSummary } from "../../src/summary/table";
import { Tally } from "../../src/summary/tally";

const SEEDED = { seed: 5, numRuns: 200 };
const [plain, coloured] = [picocolors.createColors(false), picocolors.createColors(true)];

const text = fc.string({ unit: "binary", maxLength: 200, size: "max" });
const count = fc.nat(10_000_000);
const gas = fc.option(
  fc.record({ highest: fc.nat(1e9), limit: fc.integer({ min: 1, max: 1e9 }) }),
  { nil: undefined },
);
const rowsNamed = (name: fc.Arbitrary<string>) =>
  fc.array(fc.record({ label: name, fn: name, runs: count, violations: count, gas }));

describe("layout", () => {
  it("wraps any text to 80 columns, and loses nothing but spaces", () => {
    fc.assert(
      fc.property(text, (given) => {
        const lines = wrap(given, "    ");
        expect(lines.every((line) => line.length <= 80)).to.equal(true);
        expect(lines.join("").replace(/\s/g, "")).to.equal(printable(given).replace(/\s/g, ""));
      }),
      SEEDED,
    );
  });

  it("fits any summary in 80 columns, and says the same with colour as without", () => {
    fc.assert(
      fc.property(rowsNamed(text), (rows) => {
        const table = drawSummary(rows, plain);
        expect(table.split("\n").filter((line) => line.length > 80)).to.deep.equal([]);
        expect(stripVTControlCharacters(drawSummary(rows, coloured))).to.equal(table);
      }),
      SEEDED,
    );
  });

  it("marks gas from four fifths of the limit on", () => {
    const mark = (highest: number) =>
      /(near|over) limit/.exec(
        drawSummary(
          [{ label: "A", fn: "f", runs: 2, violations: 1, gas: { highest, limit: 1000 } }],
          plain,
        ),
      )?.[1];
    expect([799, 800, 1000, 1001].map(mark)).to.deep.equal([undefined, "near", "near", "over"]);
  });

  it("adds up a summary the same in any order", () => {
    const total = (rows) => {
      const tally = new Tally();
      for (const row of rows) tally.add(row);
      return tally.rows();
    };
    fc.assert(
      fc.property(rowsNamed(fc.constantFrom("a", "b")), (rows) => {
        expect(total([...rows].reverse())).to.deep.equal(total(rows));
      }),
      SEEDED,
    );
  });

  it("colours an explanation without changing its text", () => {
    const explanation = "Verdict: violated.\n\nAssertions\n  ✗ A.f: $1\n    at       A.sol:1";
    expect(highlight(explanation, coloured)).to.include(coloured.red("✗ A.f: $1"));
    expect(stripVTControlCharacters(highlight(explanation, coloured))).to.equal(explanation);
  });
});
