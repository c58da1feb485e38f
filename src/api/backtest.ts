import type { BacktestOptions, BacktestReport } from "../backtest/types";
import type { TaskContext } from "../project/context";

export type {
  BacktestOptions,
  BacktestReport,
  BacktestResult,
  BacktestRun,
  BacktestSettings,
  BacktestSummary,
  BacktestTransaction,
  DiscoveryMethod,
  LiveOptions,
} from "../backtest/types";

export interface BacktestApi {
  /**
   * Replays past transactions against assertions, and gives what the task writes with `--json`.
   * When it cannot finish it rejects, with the results so far in the error's `report`.
   */
  backtest(options: BacktestOptions): Promise<BacktestReport>;
}

export function backtestApi(context: TaskContext): BacktestApi {
  return {
    backtest: async (options) => (await import("../backtest/in-memory")).backtest(options, context),
  };
}
