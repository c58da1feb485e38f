import { stripVTControlCharacters } from "node:util";

import { printable } from "../../report/text";
import {
  countByStatus,
  REPORT_FORMAT,
  REPORT_VERSION,
  type SuiteResult,
  type TestResult,
} from "../results";

export function jsonReport(suites: readonly SuiteResult[]): string {
  const report = {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    summary: countByStatus(suites),
    suites,
  };
  const plain = (key: string, value: unknown): unknown =>
    key === "trace" && typeof value === "string" ? stripVTControlCharacters(value) : value;
  return `${JSON.stringify(report, plain, 2)}\n`;
}

/** XML has no way to write most control characters, so they become visible escapes. */
function xml(text: string): string {
  const lines = text
    .split("\n")
    .map((line) => printable(line).replace(/[\ufffe\uffff]/g, "\ufffd"));
  return lines.join("\n").replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function seconds(tests: readonly TestResult[]): string {
  return (tests.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000).toFixed(3);
}

function totals(suites: readonly SuiteResult[]): string {
  const tests = suites.flatMap((suite) => suite.tests);
  const { failed, skipped } = countByStatus(suites);
  return `tests="${tests.length}" failures="${failed}" errors="0" skipped="${skipped}" time="${seconds(tests)}"`;
}

function testCase(suiteName: string, test: TestResult): string[] {
  const { name, status, reason = "", location, logs, warnings, fuzz, trace = "" } = test;
  const details = [
    ...(location ? [`at ${location.file}:${location.line}`] : []),
    ...(fuzz?.counterexample
      ? [`Counterexample: (${fuzz.counterexample.join(", ")}), seed ${fuzz.seed}`]
      : []),
    stripVTControlCharacters(trace),
  ];
  const output = [...warnings.map((warning) => `Warning: ${warning}`), ...logs];
  return [
    `    <testcase name="${xml(name)}" classname="${suiteName}" time="${seconds([test])}">`,
    ...(status === "failed"
      ? [`      <failure message="${xml(reason)}">${xml(details.join("\n"))}</failure>`]
      : []),
    ...(status === "skipped" ? [`      <skipped message="${xml(reason)}"/>`] : []),
    ...(output.length > 0 ? [`      <system-out>${xml(output.join("\n"))}</system-out>`] : []),
    "    </testcase>",
  ];
}

export function junitReport(suites: readonly SuiteResult[]): string {
  const body = suites.flatMap((suite) => {
    const name = xml(`${suite.file}:${suite.contract}`);
    return [
      `  <testsuite name="${name}" ${totals([suite])}>`,
      ...suite.tests.flatMap((test) => testCase(name, test)),
      "  </testsuite>",
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="Solidity tests" ${totals(suites)}>`,
    ...body,
    "</testsuites>\n",
  ].join("\n");
}
