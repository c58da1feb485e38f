import path from "node:path";

import { printable, wrap } from "../../report/text";
import type { FuzzedFile, FuzzResult, FuzzViolation } from "../types";
import { count } from "./describe-step";

type Cell = string | number | bigint;

/** What a report says beside the result. */
export interface ReportDetails {
  readonly isReplay: boolean;
  /** How many steps each violating sequence had when it was found. */
  readonly foundLengths?: readonly number[];
  /** Left out when a violation has ended the search, which then says little about coverage. */
  readonly showsCoverage?: boolean;
  /** The targets whose lines cannot be named. */
  readonly withoutSource?: readonly string[];
  readonly setupFile?: string;
}

/** The first column is text; the others are figures. */
function table(rows: readonly (readonly Cell[])[]): string {
  const texts = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? printable(cell) : cell.toLocaleString("en-US"))),
  );
  const widths = texts[0]!.map((_, at) => Math.max(...texts.map((row) => row[at]!.length)));
  const pad = (text: string, at: number): string =>
    at === 0 ? text.padEnd(widths[at]!) : text.padStart(widths[at]!);
  return texts.map((row) => row.map(pad).join("  ")).join("\n");
}

function tables({ functions, assertions }: Omit<FuzzResult, "report">): string[] {
  const columns = functions.some(({ skipped }) => skipped > 0) ? 4 : 3;
  const calls = functions.map(({ target, signature, accepted, reverted, skipped }) => [
    `${target}.${signature}`,
    ...[accepted, reverted, skipped],
  ]);
  const runs = assertions.map(({ label, fn, adopter, runs, highestGas, gasLimit }) => {
    const isAmbiguous =
      assertions.filter((each) => each.label === label && each.fn === fn).length > 1;
    const name = `${label}.${fn}${isAmbiguous ? ` on ${adopter}` : ""}`;
    // A JavaScript check uses no gas.
    return [name, runs, ...(highestGas === 0n ? ["-", "-"] : [highestGas, gasLimit])];
  });
  return [
    table(
      [["Function", "Accepted", "Reverted", "Skipped"], ...calls].map((row) =>
        row.slice(0, columns),
      ),
    ),
    table([["Assertion", "Runs", "Highest gas", "Limit"], ...runs]),
  ];
}

/** Such as "3-5, 9". */
function ranges(numbers: readonly number[]): string {
  const firsts = numbers.filter((number, at) => numbers[at - 1] !== number - 1);
  const lasts = numbers.filter((number, at) => numbers[at + 1] !== number + 1);
  return firsts
    .map((first, at) => (first === lasts[at] ? first : `${first}-${lasts[at]}`))
    .join(", ");
}

function coverageSection(
  files: readonly FuzzedFile[],
  { withoutSource = [] }: ReportDetails,
): string {
  const lines = files.reduce((sum, file) => sum + file.lines, 0);
  const missed = files.filter(({ unreached }) => unreached.length > 0);
  const reached = missed.reduce((left, { unreached }) => left - unreached.length, lines);
  const summary = `Reached ${reached.toLocaleString("en-US")} of the targets' ${count(lines, "line")}.`;
  return [
    ...(lines > 0 ? [missed.length > 0 ? `${summary} Never reached:` : summary] : []),
    ...missed.flatMap(({ file, unreached }) => wrap(`${file}: ${ranges(unreached)}`, "  ", "    ")),
    ...withoutSource.map(
      (name) => `The project has no source of ${printable(name)}, so its coverage is unknown.`,
    ),
  ].join("\n");
}

function shellPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const shown = printable(relative.startsWith("..") ? file : relative);
  if (/^[\w./\\:][\w./\\:-]*$/.test(shown)) return shown;
  return process.platform === "win32" ? `"${shown}"` : `'${shown.replaceAll("'", "'\\''")}'`;
}

function indented(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

function violationSections(
  { steps, explanation, caseFile, test }: FuzzViolation,
  index: number,
  total: number,
  { isReplay, foundLengths, setupFile }: ReportDetails,
): string[] {
  const foundLength = foundLengths?.[index];
  const title = total > 1 ? `Violation ${index + 1} of ${total}. ` : "";
  const shrunk =
    foundLength !== undefined && foundLength > steps.length ? `, shrunk from ${foundLength}` : "";
  const saved = caseFile === undefined || isReplay ? [] : [caseFile];
  return [
    `${title}An assertion is violated after ${count(steps.length, "step")}${shrunk}:`,
    indented(steps.map((step, at) => `${at + 1}. ${step}`).join("\n")),
    explanation,
    ...saved.map((file) =>
      setupFile === undefined
        ? `The case is saved as ${shellPath(file)}. Pass that as "replay" to run it again.`
        : `The case is saved. To run it again:\n\n  npx hardhat credible fuzz ${shellPath(setupFile)} --replay ${shellPath(file)}`,
    ),
    "As a mocha test:",
    indented(test),
  ];
}

function closing(result: Omit<FuzzResult, "report">, { isReplay }: ReportDetails): string {
  const { status, runs, transactions, seconds, seed, violations } = result;
  const found = violations.length > 1 ? `${violations.length} distinct violations` : "a violation";
  if (isReplay)
    return status === "violated"
      ? "The case violates."
      : "The case no longer violates an assertion.";
  const outcome = {
    passed: "No violation in",
    violated: `Found ${found} in`,
    interrupted: "Interrupted, with no violation so far, after",
  }[status];
  return `${outcome} ${count(runs, "run")} (${count(transactions, "transaction")}, ${seconds.toFixed(1)} s). Seed: ${seed}`;
}

export function reportOf(result: Omit<FuzzResult, "report">, details: ReportDetails): string {
  const warnings = result.warnings.map((warning) => `Warning: ${printable(warning)}`);
  return [
    ...result.violations.flatMap((violation, at, { length }) =>
      violationSections(violation, at, length, details),
    ),
    ...tables(result),
    ...(details.showsCoverage ? [coverageSection(result.coverage, details)] : []),
    ...(warnings.length > 0 ? [warnings.join("\n")] : []),
    closing(result, details),
  ].join("\n\n");
}
