import type { TaskContext } from "../project/context";
import type { TaskAction, TaskDefinition } from "../project/task";
import type { Backtester } from "../solidity-tests/runtime/backtester";
import type { Alongside } from "../solidity-tests/command";

function backtesterOf(context: TaskContext): Backtester {
  return async (options) => (await import("./backtest")).backtestApi(context).backtest(options);
}

const testAction: TaskAction = async (args, context) =>
  (await import("../solidity-tests/command")).testCommand(args, context, backtesterOf(context));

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
      { name: "matchTest", description: "Only the tests that match this regular expression" },
      {
        name: "matchContract",
        description: "Only the contracts that match this regular expression",
      },
      { name: "fuzzRuns", description: "Cases for each fuzz test (default: 256)" },
      { name: "seed", description: "Repeats the fuzz cases of an earlier run" },
      { name: "json", description: "Writes the results to this file as JSON" },
      { name: "junit", description: "Writes the results to this file as JUnit XML" },
    ],
    flags: [
      { name: "traces", description: "Also show the traces of tests that pass" },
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
  return testAlongside(request, context, backtesterOf(context));
}
