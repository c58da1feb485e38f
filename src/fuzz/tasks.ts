import type { TaskDefinition } from "../project/task";

export const fuzzTasks: readonly TaskDefinition[] = [];
