import { setImmediate } from "node:timers/promises";

import { DEFAULTS } from "../options";
import type { Statistics } from "../report/statistics";
import type { FuzzOptions, FuzzProgress } from "../types";

const YIELD_MILLISECONDS = 100;

/** The limits on runs and time, and the reports of progress. Nothing else in a search reads the wall clock. */
export class Budget {
  runs = 0;
  private phase: FuzzProgress["phase"] = "searching";
  private readonly mostRuns: number;
  private readonly began = performance.now();
  private lastYield = -Infinity;

  constructor(
    private readonly options: FuzzOptions,
    private readonly statistics: Statistics,
  ) {
    this.mostRuns = options.runs ?? (options.time === undefined ? DEFAULTS.runs : Infinity);
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get interrupted(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  async startsRun(): Promise<boolean> {
    if (this.runs === this.mostRuns || !(await this.allowsMore())) return false;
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
    return !this.interrupted && (phase === "shrinking" || timeUsed < 1 || isUntried);
  }
}
