import { CredibleError } from "../errors";
import type { TaskContext } from "../project/context";
import type { TaskArguments } from "../project/task";
import { writeTextFile } from "../project/text-file";
import { type Print, printerBeside } from "../report/console";
import { type Destination, grepOf, readArguments } from "./arguments";
import { readActiveProfile } from "./build/foundry-profile";
import { sourceNameOf } from "./build/resolve-import";
import {
  assertionTestFiles,
  DEFAULT_FOLDER,
  defaultTestFiles,
  namedTestFiles,
} from "./build/test-files";
import { jsonReport, junitReport } from "./output/reports";
import { printingTo, summarize } from "./output/terminal";
import { countByStatus, type SuiteResult } from "./results";
import { findSuites, runSuites, type TestOptions } from "./run-tests";
import type { Services } from "./runtime/services";

const NO_TESTS = 'The files have no tests: public functions whose names begin with "test".';

async function runAndPrint(
  options: TestOptions,
  context: TaskContext,
  services: Services,
  bail: boolean,
  print: Print,
): Promise<SuiteResult[]> {
  const results = await runSuites(
    await findSuites(options, context, services),
    printingTo(print),
    bail,
  );
  if (results.length > 0) print(summarize(results));
  return results;
}

async function deliver(destination: Destination, report: () => string): Promise<void> {
  if (destination === true) console.log(report().trimEnd());
  else if (destination !== undefined) await writeTextFile(destination, report());
}

/** `hardhat credible test`. Gives the exit status. To find no test is an error. */
export async function testCommand(
  args: TaskArguments,
  context: TaskContext,
  services: Services,
): Promise<number> {
  const { root } = context.project;
  const { files: named, acceptsPath, filters, options, bail, json, junit } = readArguments(args);
  const profile = await readActiveProfile(root);
  const found = named.length > 0 ? namedTestFiles(named) : defaultTestFiles(root, profile);
  if (found.length === 0) {
    throw new CredibleError(
      `There are no Solidity tests. Put them in ${DEFAULT_FOLDER}, or name their files or folder.`,
    );
  }
  const files = found.filter((file) => acceptsPath([sourceNameOf(root, file), file]));
  if (files.length === 0) {
    throw new CredibleError(
      `No test file matches. Check ${filters.filter((flag) => flag.endsWith("path")).join(" and ")} ` +
        `against paths such as ${sourceNameOf(root, found[0]!)}, or name the files or their folder.`,
    );
  }
  // A report on the standard output is read by a program, so all else goes to the standard error.
  const print = json === true || junit === true ? console.error : console.log;
  const results = await runAndPrint({ ...options, files, profile }, context, services, bail, print);
  if (results.length === 0) {
    throw new CredibleError(
      filters.length > 0 ? `No test matches. Check ${filters.join(" and ")}.` : NO_TESTS,
    );
  }
  await deliver(json, () => jsonReport(results));
  await deliver(junit, () => junitReport(results));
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
  services: Services,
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
  const results = await runAndPrint(options, context, services, bail, print);
  if (results.length === 0 && files) {
    if ((grep ?? grepExclude) === undefined) throw new CredibleError(NO_TESTS);
    print(summarize(results));
  }
  return countByStatus(results).failed;
}
