import type { TaskDefinition } from "../project/task";

export const backtestTasks: readonly TaskDefinition[] = [];
