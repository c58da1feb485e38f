import { CredibleError } from "../errors";
import type { TaskContext } from "../project/context";
import { warnOnce } from "../report/console";
import { runBacktest } from "./backtest";
import { readOptions } from "./options";
import { emptySummary, tally } from "./results";
import type { BacktestOptions, BacktestReport, BacktestTransaction } from "./types";
import type { ResultSink } from "./judge-range";

/** The backtest stopped before the end of its range. */
export class IncompleteBacktestError extends CredibleError {
  constructor(
    /** The results so far. */
    readonly report: BacktestReport,
  ) {
    super(`The backtest is not complete. ${report.stopReason}`);
  }
}

/** A report that is not complete is thrown: a caller who counts its violations would find too few. */
export async function backtest(
  options: BacktestOptions,
  context: TaskContext,
): Promise<BacktestReport> {
  const transactions: BacktestTransaction[] = [];
  let committed = 0;
  const sink: ResultSink = {
    add: async (results) => void transactions.push(...results),
    commit: async () => void (committed = transactions.length),
    discard: async () => void (transactions.length = committed),
  };
  const request = readOptions(options, context.config);
  const head = await runBacktest(request, context, { sink, warn: warnOnce });
  const report = { ...head, summary: transactions.reduce(tally, emptySummary()), transactions };
  if (report.complete) return report;
  throw new IncompleteBacktestError(report);
}
