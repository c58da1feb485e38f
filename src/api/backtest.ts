import type { TaskContext } from "../project/context";

export type BacktestApi = object;

export function backtestApi(context: TaskContext): BacktestApi {
  void context;
  return {};
}
