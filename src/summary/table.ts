import picocolors from "picocolors";

import { counted, grouped, printable, WIDTH, wrap } from "../report/text";
import type { SummaryRow } from "./tally";

type Colors = ReturnType<typeof picocolors.createColors>;

/** A run this close to its limit may pass it on a chain with more state. */
const NEAR_LIMIT = 0.8;
const HEADINGS = ["Runs", "Violations", "Highest gas / limit"];
const GAP = "  ";

function cellsOf({ runs, violations, gas }: SummaryRow): string[] {
  return [
    grouped(runs),
    grouped(violations),
    gas ? `${grouped(gas.highest)} / ${grouped(gas.limit)}` : "-",
  ];
}

function marksOf({ runs, violations, gas, instances, unguarded }: SummaryRow): string[] {
  if (instances === 0 && runs === 0) return ["no instance"];
  if (runs === 0) return ["never ran"];
  const share = gas ? gas.highest / gas.limit : 0;
  return [
    ...(share > 1 ? ["over limit"] : share >= NEAR_LIMIT ? ["near limit"] : []),
    ...(violations === 0 ? ["never failed"] : []),
    ...(unguarded ? ["unguarded"] : []),
  ];
}

function footnotes(rows: readonly SummaryRow[]): string[] {
  const unmatched = new Set(
    rows.filter(({ instances }) => instances === 0).map(({ label }) => label),
  );
  const unguarded = [...new Set(rows.flatMap((row) => row.unguarded ?? []))];
  const idle = rows.filter(({ runs, instances }) => runs === 0 && instances !== 0).length;
  const untested = rows.filter(({ runs, violations }) => runs > 0 && violations === 0).length;
  return [
    ...[...unmatched].map(
      (label) =>
        `${label} found no instance: no test deployed or called a contract that its every names.`,
    ),
    ...(unguarded.length > 0
      ? [
          `Any other builder would include a violation: no block guard stops ${unguarded.join(", ")}.`,
        ]
      : []),
    ...(idle > 0
      ? [
          `${counted(idle, "function")} never ran: check the triggers, or add a test that fires them.`,
        ]
      : []),
    ...(untested > 0
      ? [
          `${counted(untested, "function")} never failed: add a test with a transaction that must be stopped.`,
        ]
      : []),
  ];
}

/** The summary for a terminal of 80 columns. A long name gets a line to itself. */
export function drawSummary(rows: readonly SummaryRow[], colors: Colors = picocolors): string {
  const widths = HEADINGS.map((heading, at) =>
    rows.reduce((widest, row) => Math.max(widest, cellsOf(row)[at]!.length), heading.length),
  );
  const figures = (cells: readonly string[]): string =>
    cells.map((cell, at) => GAP + cell.padStart(widths[at]!)).join("");
  const markColumn = WIDTH - "never failed".length;
  const nameWidth = markColumn - GAP.length - figures(HEADINGS).length;
  const paint = (mark: string): string =>
    /never ran|over|no instance|unguarded/.test(mark) ? colors.red(mark) : colors.yellow(mark);

  const lines = [colors.bold("Credible assertions".padEnd(nameWidth) + figures(HEADINGS))];
  rows.forEach((row, at) => {
    const count = row.instances === undefined ? "" : ` (${counted(row.instances, "instance")})`;
    if (row.label !== rows[at - 1]?.label) lines.push(...wrap(row.label + count, GAP));
    const name = `${GAP}${GAP}${printable(row.fn)}`;
    const fits = name.length <= nameWidth;
    if (!fits) lines.push(...wrap(row.fn, GAP + GAP));
    const [mark, ...more] = marksOf(row).map(paint);
    lines.push(
      (fits ? name : "").padEnd(nameWidth) + figures(cellsOf(row)) + (mark ? GAP + mark : ""),
    );
    lines.push(...more.map((each) => " ".repeat(markColumn) + each));
  });
  const notes = footnotes(rows).flatMap((note) => wrap(note, GAP));
  return [...lines, ...(notes.length > 0 ? ["", ...notes] : [])].join("\n");
}
