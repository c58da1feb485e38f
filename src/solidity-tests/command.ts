import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import type { TaskArguments } from "../project/task";
import { writeTextFile } from "../project/text-file";
import { type Print, printerBeside } from "../report/console";
import { readActiveProfile } from "./build/foundry-profile";
import {
  assertionTestFiles,
  DEFAULT_FOLDER,
  defaultTestFiles,
  namedTestFiles,
} from "./build/test-files";
import type { Backtester } from "./runtime/backtester";
import { jsonReport, junitReport } from "./output/reports";
import { printingTo, summarize } from "./output/terminal";
import { countByStatus, type SuiteResult } from "./results";
import { findSuites, runSuites, type TestOptions } from "./run-tests";

type Text = string | undefined;

const NO_TESTS = 'The files have no tests: public functions whose names begin with "test".';

function patternOf(flag: string, text: Text, flags = ""): RegExp | undefined {
  try {
    return text === undefined ? undefined : new RegExp(text, flags);
  } catch (error) {
    throw new CredibleError(`${flag} takes a regular expression. ${messageOf(error)}.`);
  }
}

/** mocha also takes a pattern between slashes, with flags. */
function grepOf(flag: string, text: Text): RegExp | undefined {
  const [, source = text, flags = ""] = /^\/(.*)\/([gimy]{0,4})$/.exec(text ?? "") ?? [];
  // With g or y, a pattern would remember where it matched in the test before.
  return patternOf(flag, source, flags.replace(/[gy]/g, ""));
}

function runsOf(text: Text): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new CredibleError(
    `--fuzz-runs takes a whole number from 1 to 999999999, not ${JSON.stringify(text)}.`,
  );
}

async function runAndPrint(
  options: TestOptions,
  context: TaskContext,
  backtest: Backtester,
  bail: boolean,
  print: Print = console.log,
): Promise<SuiteResult[]> {
  const results = await runSuites(
    await findSuites(options, context, backtest),
    printingTo(print),
    bail,
  );
  if (results.length > 0) print(summarize(results));
  return results;
}

/** `hardhat credible test`. Gives the exit status. To find no test is an error. */
export async function testCommand(
  args: TaskArguments,
  context: TaskContext,
  backtest: Backtester,
): Promise<number> {
  const { root } = context.project;
  const named = (args.files ?? []) as string[];
  const profile = await readActiveProfile(root);
  const options: TestOptions = {
    files: named.length > 0 ? namedTestFiles(named) : defaultTestFiles(root, profile),
    profile,
    matchTest: patternOf("--match-test", args.matchTest as Text),
    matchContract: patternOf("--match-contract", args.matchContract as Text),
    fuzzRuns: runsOf(args.fuzzRuns as Text),
    seed: args.seed as Text,
    traces: args.traces === true,
  };
  if (options.files.length === 0) {
    throw new CredibleError(
      `There are no Solidity tests. Put them in ${DEFAULT_FOLDER}, or name their files or folder.`,
    );
  }
  const results = await runAndPrint(options, context, backtest, args.bail === true);
  if (results.length === 0) {
    const filtered = options.matchTest ?? options.matchContract;
    throw new CredibleError(
      filtered ? "No test matches. Check --match-test and --match-contract." : NO_TESTS,
    );
  }
  if (typeof args.json === "string") await writeTextFile(args.json, jsonReport(results));
  if (typeof args.junit === "string") await writeTextFile(args.junit, junitReport(results));
  return countByStatus(results).failed > 0 ? 1 : 0;
}

/** What a host's own `test` task passes on. */
export interface Alongside {
  /** The Solidity files that were named; absent when no file at all was. */
  readonly files?: readonly string[];
  readonly grep?: string;
  readonly grepExclude?: string;
  readonly bail?: boolean;
  readonly mochaReporter?: unknown;
}

/**
 * The Solidity part of `hardhat test`. Gives the number of failures. To find no test is an error
 * only in files that were named, and not under `--grep`, which may be meant for mocha's.
 */
export async function testAlongside(
  { files, grep, grepExclude, bail = false, mochaReporter }: Alongside,
  context: TaskContext,
  backtest: Backtester,
): Promise<number> {
  const { root } = context.project;
  const profile = await readActiveProfile(root);
  const options: TestOptions = {
    files: files ? namedTestFiles(files) : assertionTestFiles(root),
    profile,
    matchTest: grepOf("--grep", grep),
    skipTest: grepOf("--grep-exclude", grepExclude),
  };
  const print = printerBeside(mochaReporter);
  const results = await runAndPrint(options, context, backtest, bail, print);
  if (results.length === 0 && files) {
    if ((grep ?? grepExclude) === undefined) throw new CredibleError(NO_TESTS);
    print(summarize(results));
  }
  return countByStatus(results).failed;
}
