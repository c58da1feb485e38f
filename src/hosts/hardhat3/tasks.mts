import { emptyTask, overrideTask, task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";
import type { NewTaskActionFunction, TaskDefinition as HardhatTask } from "hardhat/types/tasks";

import { SCOPES, TASKS } from "../../api/tasks.js";
import type { TaskDefinition } from "../../project/task.js";
import { withPluginErrors } from "./plugin-errors.mjs";

const OPTIONAL = { type: ArgumentType.STRING_WITHOUT_DEFAULT, defaultValue: undefined } as const;

function actionOf(definition: TaskDefinition): NewTaskActionFunction {
  return (args, hre) =>
    withPluginErrors(async () => {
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
  for (const option of definition.options ?? []) declared.addOption({ ...option, ...OPTIONAL });
  for (const flag of definition.flags ?? []) declared.addFlag(flag);
  for (const { arity, ...positional } of definition.positionals ?? []) {
    if (arity === "variadic") declared.addVariadicArgument({ ...positional, defaultValue: [] });
    else if (arity === "optional") declared.addPositionalArgument({ ...positional, ...OPTIONAL });
    else declared.addPositionalArgument(positional);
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
