import type { TaskDefinition } from "../project/task";

export const solidityTestTasks: readonly TaskDefinition[] = [];
