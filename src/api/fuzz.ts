import type { TaskContext } from "../project/context";

export type FuzzApi = object;

export function fuzzApi(context: TaskContext): FuzzApi {
  void context;
  return {};
}
