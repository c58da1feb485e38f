import { scope, task } from "hardhat/config";
import type { ConfigurableTaskDefinition } from "hardhat/types";

import { SCOPES, TASKS } from "../../api/tasks";
import type { TaskArguments, TaskDefinition } from "../../project/task";
import { Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

function declare({
  name: [first, second],
  description,
}: TaskDefinition): ConfigurableTaskDefinition {
  return second === undefined
    ? task(first, description)
    : scope(first, SCOPES[first]).task(second, description);
}

/** Hardhat exits as soon as a task returns, and a pipe would lose the end of a long report. */
async function drained(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((resolve) => stream.write("", resolve));
}

for (const definition of TASKS) {
  const declared = declare(definition);
  for (const { name, description } of definition.options ?? [])
    declared.addOptionalParam(name, description);
  for (const { name, description } of definition.flags ?? []) declared.addFlag(name, description);
  for (const { name, description, arity } of definition.positionals ?? []) {
    if (arity === "variadic") declared.addOptionalVariadicPositionalParam(name, description, []);
    else if (arity === "optional") declared.addOptionalPositionalParam(name, description);
    else declared.addPositionalParam(name, description);
  }
  declared.setAction((args: TaskArguments, hre) =>
    withPluginErrors(async () => {
      const { default: action } = await definition.load();
      const status = await action(args, Host.of(hre.config).context);
      if (status !== 0) process.exitCode = status;
      await Promise.all([process.stdout, process.stderr].map(drained));
      return status;
    }),
  );
}
