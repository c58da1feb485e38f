import { emptyTask, overrideTask, task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NewTaskActionFunction, TaskDefinition as HardhatTask } from "hardhat/types/tasks";

import { SCOPES, TASKS } from "../../api/tasks.js";
import { CredibleError } from "../../errors.js";
import type { TaskArguments, TaskDefinition } from "../../project/task.js";
import { show } from "../../registration/fields.js";
import { withPluginErrors } from "./plugin-errors.mjs";

const OPTIONAL = { type: ArgumentType.STRING_WITHOUT_DEFAULT, defaultValue: undefined } as const;

/**
 * Hardhat 3 has a global flag `--coverage`, and refuses a task's option of that name. So the value in
 * `--coverage FILE` arrives as one more positional argument.
 */
const COVERAGE = "coverage";
const COVERAGE_FILE = "coverageFile";

function withCoverageOption(args: TaskArguments, hre: HardhatRuntimeEnvironment): TaskArguments {
  const file = args[COVERAGE_FILE];
  if (hre.globalOptions.coverage !== (file !== undefined)) {
    throw new CredibleError(
      file === undefined
        ? "--coverage needs a file, as in --coverage lcov.info."
        : `There is an argument too many: ${show(file)}. To write coverage there, put --coverage before it.`,
    );
  }
  // The flag would otherwise have Hardhat compile other code than the user deploys.
  hre.globalOptions.coverage = false;
  return { ...args, [COVERAGE]: file };
}

function actionOf(definition: TaskDefinition): NewTaskActionFunction {
  return (given, hre) =>
    withPluginErrors(async () => {
      const hasCoverage = definition.options?.some(({ name }) => name === COVERAGE);
      const args = hasCoverage ? withCoverageOption(given, hre) : given;
      const { Host } = await import("./host.mjs");
      const { default: action } = await definition.load();
      // -v is a global option here, where Hardhat 2 leaves it among a task's arguments.
      const verbosity = String(hre.globalOptions.verbosity);
      const status = await action({ verbosity, ...args }, Host.of(hre).newContext());
      if (status !== 0) process.exitCode = status;
      return status;
    });
}

function declare(definition: TaskDefinition): HardhatTask {
  const declared = task([...definition.name], definition.description);
  const { options = [] } = definition;
  const coverage = options.find(({ name }) => name === COVERAGE);
  for (const option of options)
    if (option !== coverage) declared.addOption({ ...option, ...OPTIONAL });
  for (const flag of definition.flags ?? []) declared.addFlag(flag);
  for (const { arity, ...positional } of definition.positionals ?? []) {
    if (arity === "variadic") declared.addVariadicArgument({ ...positional, defaultValue: [] });
    else if (arity === "optional") declared.addPositionalArgument({ ...positional, ...OPTIONAL });
    else declared.addPositionalArgument(positional);
  }
  if (coverage) {
    const description = `After --coverage: ${coverage.description.replace(/^The/, "the")}`;
    declared.addPositionalArgument({ name: COVERAGE_FILE, description, ...OPTIONAL });
  }
  return declared.setAction(async () => ({ default: actionOf(definition) })).build();
}

export const tasks: HardhatTask[] = [
  ...Object.entries(SCOPES).map(([scope, description]) => emptyTask(scope, description).build()),
  ...TASKS.map(declare),
  overrideTask("node")
    .setAction(() => import("./node-task.mjs"))
    .build(),
  overrideTask("test")
    .setAction(() => import("./test-task.mjs"))
    .build(),
];
