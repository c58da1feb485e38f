import { authoringTasks } from "../authoring/tasks";
import { backtestTasks } from "../backtest/tasks";
import { batchTasks } from "../batch/tasks";
import { fuzzTasks } from "../fuzz/tasks";
import type { TaskDefinition } from "../project/task";
import { queryTasks } from "../query/tasks";
import { solidityTestTasks } from "./solidity-tests";

/** What the help shows for a task that has others under it. */
export const SCOPES: Readonly<Record<string, string>> = {
  batch: "Wraps Safe and DAO transactions in on-chain checks",
  credible: "Writes, inspects, tests and fuzzes Credible Layer assertions",
};

/** Every command of the plugin. Each host registers all of them. */
export const TASKS: readonly TaskDefinition[] = [
  ...authoringTasks,
  ...backtestTasks,
  ...batchTasks,
  ...fuzzTasks,
  ...queryTasks,
  ...solidityTestTasks,
];
