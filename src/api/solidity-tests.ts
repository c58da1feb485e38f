import fs from "node:fs";

import type { Rpc } from "../chain/rpc";
import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import type { TaskAction, TaskDefinition, TaskParameter } from "../project/task";
import type { Alongside } from "../solidity-tests/command";
import type { Services } from "../solidity-tests/runtime/services";

/** The backtester's client ends some errors with advice on flags that `credible test` lacks. */
const BACKTEST_ADVICE = /(?<=\.) [^.]* --\w[^.]*\.$/;

async function connect(rpcUrl: string, context: TaskContext): Promise<Rpc> {
  const backtester = await import("../backtest/node/connect");
  const client = await backtester.connect({ rpcUrl, retries: 6 }, context);
  return {
    request: (request) =>
      client.request(request).catch((error: unknown) => {
        throw new CredibleError(messageOf(error).replace(BACKTEST_ADVICE, ""));
      }),
  };
}

function servicesOf(context: TaskContext): Services {
  return {
    backtest: async (options) =>
      (await import("./backtest")).backtestApi(context).backtest(options),
    connect: (url) => connect(url, context),
  };
}

const testAction: TaskAction = async (args, context) =>
  (await import("../solidity-tests/command")).testCommand(args, context, servicesOf(context));

const FILTERS: readonly TaskParameter[] = (
  [
    ["matchTest", "mt", "Only the tests that match this regular expression"],
    ["noMatchTest", "nmt", "Leaves out the tests that match this regular expression"],
    ["matchContract", "mc", "Only the contracts that match this regular expression"],
    ["noMatchContract", "nmc", "Leaves out the contracts that match this regular expression"],
    ["matchPath", "mp", "Only the files that match this glob"],
    ["noMatchPath", "nmp", "Leaves out the files that match this glob"],
  ] as const
).flatMap(([name, short, description]) => [
  { name, description },
  { name: short, description },
]);

const REPORTS: readonly TaskParameter[] = [
  {
    name: "json",
    description: "Writes the results as JSON to this file or, without one, prints them",
  },
  {
    name: "junit",
    description: "Writes the results as JUnit XML to this file or, without one, prints them",
  },
];

/**
 * Hardhat has no option whose value may be left out, so a report is declared as a flag when the
 * command line gives it no file. A test file or a folder after it is not a report's file.
 */
function lacksFile({ name }: TaskParameter): boolean {
  const { argv } = process;
  const at = argv.indexOf(`--${name}`);
  if (at === -1 || !argv.includes("credible")) return false;
  const next = argv[at + 1];
  if (next === undefined || /^-|\.sol$/.test(next)) return true;
  return fs.existsSync(next) && fs.statSync(next).isDirectory();
}

export const solidityTestTasks: readonly TaskDefinition[] = [
  {
    name: ["credible", "test"],
    description: "Runs Solidity tests of assertions, as `pcl test` does",
    positionals: [
      {
        name: "files",
        description: "Test files or folders (default: assertions/test)",
        arity: "variadic",
      },
    ],
    options: [
      ...FILTERS,
      { name: "fuzzRuns", description: "Cases for each fuzz test (default: 256)" },
      { name: "seed", description: "Repeats the fuzz cases of an earlier run" },
      ...REPORTS.filter((report) => !lacksFile(report)),
    ],
    flags: [
      ...REPORTS.filter(lacksFile),
      { name: "traces", description: "Also show the traces of tests that pass, as -vvvv does" },
      { name: "bail", description: "Stop after the first failure" },
    ],
    load: async () => ({ default: testAction }),
  },
];

/**
 * For a host's own `test` task: runs the named Solidity files or, with none named, the project's
 * Solidity tests if it has any. Gives the number of failures.
 */
export async function runSolidityTests(request: Alongside, context: TaskContext): Promise<number> {
  const { assertionTestFiles } = await import("../solidity-tests/build/test-files");
  if (request.files === undefined && assertionTestFiles(context.project.root).length === 0)
    return 0;
  const { testAlongside } = await import("../solidity-tests/command");
  return testAlongside(request, context, servicesOf(context));
}
