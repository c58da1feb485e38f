import type { SourceLocation } from "../report/source-map";

export const REPORT_FORMAT = "hardhat-credible/solidity-tests";
export const REPORT_VERSION = 1;

export type TestStatus = "passed" | "failed" | "skipped";

export interface FuzzResult {
  /** The cases that ran, up to the first that failed. Rejected and shrunk ones do not count. */
  readonly runs: number;
  /** What `--seed` takes to run the same cases again. */
  readonly seed: string;
  /** The smallest failing arguments that were found, as Solidity would spell them. */
  readonly counterexample?: readonly string[];
}

/** For a fuzz test, the gas, logs and trace are those of the counterexample or the last case. */
export interface TestResult {
  /** The signature, such as `testDeposit(uint256)`. */
  readonly name: string;
  readonly status: TestStatus;
  readonly reason?: string;
  /** Where the assertion failed, when its refusal of a call is what failed the test. */
  readonly location?: SourceLocation;
  readonly gas: number;
  /** One figure for each assertion that ran. */
  readonly assertionGas: readonly number[];
  readonly logs: readonly string[];
  readonly warnings: readonly string[];
  readonly fuzz?: FuzzResult;
  readonly trace?: string;
  readonly milliseconds: number;
}

export interface SuiteResult {
  readonly file: string;
  readonly contract: string;
  readonly tests: readonly TestResult[];
}

export function countByStatus(suites: readonly SuiteResult[]): Record<TestStatus, number> {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { status } of suites.flatMap(({ tests }) => tests)) counts[status]++;
  return counts;
}
