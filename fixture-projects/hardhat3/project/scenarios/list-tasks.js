// Prints what Hardhat knows of each task that the plugin adds.
import hre from "hardhat";

const withSubtasks = (task) => [task, ...[...task.subtasks.values()].flatMap(withSubtasks)];

const tasks = [...hre.tasks.rootTasks.values()]
  .flatMap(withSubtasks)
  .filter(({ pluginId, isEmpty }) => pluginId === "hardhat-credible" && !isEmpty)
  .map(({ id, options, positionalArguments }) => [
    id.join(" "),
    [...positionalArguments, ...options.values()].map(({ name }) => name),
  ]);

console.log(JSON.stringify(Object.fromEntries(tasks)));
