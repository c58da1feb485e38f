import colors from "picocolors";

import type { Print } from "../../report/console";
import { printable, printableLines } from "../../report/text";
import { countByStatus, type SuiteResult, type TestResult } from "../results";
import type { Listener } from "../run-tests";

function indent(text: string, margin: string): string[] {
  return text.split("\n").map((line) => margin + line);
}

function headline({ name, status, reason, gas, assertionGas, fuzz }: TestResult): string {
  const why = reason === undefined ? "" : `: ${printable(reason)}`;
  if (status === "skipped") return `${colors.yellow(`[SKIP${why}]`)} ${name}`;
  const figures = [
    ...(fuzz ? [`runs: ${fuzz.runs}`] : gas > 0 ? [`gas: ${gas}`] : []),
    ...(assertionGas.length > 0 ? [`assertion gas: ${assertionGas.join(", ")}`] : []),
  ];
  const mark = status === "passed" ? colors.green("[PASS]") : colors.red(`[FAIL${why}]`);
  return `${mark} ${name}${figures.length > 0 ? colors.dim(` (${figures.join(", ")})`) : ""}`;
}

function place({ location }: TestResult): string[] {
  if (location === undefined) return [];
  const { file, line, source } = location;
  return [`  at ${printable(file)}:${line}`, ...(source ? [`     ${printable(source)}`] : [])];
}

function reproduction({ status, fuzz }: TestResult): string[] {
  if (status !== "failed" || fuzz?.counterexample === undefined) return [];
  const args = printable(fuzz.counterexample.join(", "));
  return [`  Counterexample: (${args}). Repeat it with --seed ${printable(fuzz.seed)}`];
}

/** A test's result with all that it logged. */
function describeTest(result: TestResult): string {
  const { logs, warnings, trace } = result;
  return [
    headline(result),
    ...place(result),
    ...reproduction(result),
    ...warnings.map((warning) => colors.yellow(`  Warning: ${printable(warning)}`)),
    ...(logs.length > 0 ? ["  Logs:"] : []),
    ...logs.flatMap((log) =>
      indent(
        printableLines(log)
          .join("\n")
          .replace(/\n {2}/g, "\n"),
        "    ",
      ),
    ),
    ...(trace === undefined ? [] : ["  Trace:", ...indent(trace, "    ")]),
  ].join("\n");
}

export function printingTo(print: Print): Listener {
  return {
    suite: (file, contract) => print(`\n${colors.bold(printable(`${file}:${contract}`))}`),
    test: (result) => print(describeTest(result)),
  };
}

/** The failures once more, and the totals. */
export function summarize(suites: readonly SuiteResult[]): string {
  const failures = suites.flatMap(({ contract, tests }) =>
    tests
      .filter(({ status }) => status === "failed")
      .flatMap((test) => [
        headline({ ...test, name: `${contract}.${test.name}` }),
        ...place(test),
        ...reproduction(test),
      ]),
  );
  const { passed, failed, skipped } = countByStatus(suites);
  const warned = suites.flatMap(({ tests }) => tests).filter(({ warnings }) => warnings.length > 0);
  const totals = `${passed} passed, ${failed} failed, ${skipped} skipped`;
  return [
    ...(failed > 0 ? ["", "Failing tests:", ...failures] : []),
    "",
    `Solidity tests: ${totals}${warned.length > 0 ? `, ${warned.length} with warnings` : ""}`,
  ].join("\n");
}
