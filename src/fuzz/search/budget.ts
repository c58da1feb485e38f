import { setImmediate } from "node:timers/promises";

import { DEFAULTS } from "../options";
import type { Statistics } from "../report/statistics";
import type { FuzzOptions, FuzzProgress } from "../types";

const YIELD_MILLISECONDS = 100;
const EARLY_RUNS = 50;

export type Limits = Pick<FuzzOptions, "runs" | "time" | "signal" | "onProgress">;

/** The limits on runs and time, and the reports of progress. Nothing else in a search reads the wall clock. */
export class Budget {
  runs = 0;
  private phase: FuzzProgress["phase"] = "searching";
  private readonly mostRuns: number;
  private began = performance.now();
  private lastYield = -Infinity;
  private isStopped = false;

  constructor(
    private readonly options: Limits,
    private readonly statistics: Statistics,
  ) {
    this.mostRuns = options.runs ?? (options.time === undefined ? DEFAULTS.runs : Infinity);
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** The first runs put no calls together in one transaction, so that plainer violations come first. */
  get isEarly(): boolean {
    return this.runs <= Math.min(EARLY_RUNS, this.mostRuns / 4);
  }

  get interrupted(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** Waiting for workers to start does not count as searching. */
  startClock(): void {
    this.began = performance.now();
  }

  /** Ends the search as a limit would. */
  stop(): void {
    this.isStopped = true;
  }

  async startsRun(): Promise<boolean> {
    if (this.runs >= this.mostRuns || !(await this.allowsMore())) return false;
    this.runs++;
    return true;
  }

  /** From here on the time limit is lifted, so that a seed always shrinks to the same case. */
  startShrinking(): void {
    this.phase = "shrinking";
    this.lastYield = -Infinity;
  }

  async allowsMore(): Promise<boolean> {
    const { phase, runs, seconds } = this;
    const timeUsed = seconds / (this.options.time ?? Infinity);
    if (performance.now() - this.lastYield >= YIELD_MILLISECONDS) {
      const done = Math.min(1, Math.max(timeUsed, runs / this.mostRuns));
      const { transactions } = this.statistics;
      this.options.onProgress?.({ phase, runs, transactions, seconds, done });
      // Execution in memory never yields to the event loop, so timers and Ctrl-C need this.
      await setImmediate();
      this.lastYield = performance.now();
    }
    // However short the time, a search does not pass before it has tried a call.
    const isUntried = runs <= 1 && this.statistics.transactions === 0;
    return (
      !this.interrupted && (phase === "shrinking" || (timeUsed < 1 && !this.isStopped) || isUntried)
    );
  }
}
