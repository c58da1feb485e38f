import type { TaskDefinition } from "../project/task";

export const authoringTasks: readonly TaskDefinition[] = [];
