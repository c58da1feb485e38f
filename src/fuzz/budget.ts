import { setImmediate } from "node:timers/promises";

import { DEFAULTS } from "./options";
import type { Tally } from "./run/tally";
import type { FuzzOptions, FuzzProgress } from "./types";

const BREATH_MILLISECONDS = 100;

/** When to stop, and whom to tell how far we are. Nothing else in a search reads the wall clock. */
export class Budget {
  runs = 0;
  private phase: FuzzProgress["phase"] = "searching";
  private readonly mostRuns: number;
  private readonly began = performance.now();
  private breathed = -Infinity;

  constructor(
    private readonly options: FuzzOptions,
    private readonly tally: Tally,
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
    this.breathed = -Infinity;
  }

  async allowsMore(): Promise<boolean> {
    const { phase, runs, seconds } = this;
    const timeUsed = seconds / (this.options.time ?? Infinity);
    if (performance.now() - this.breathed >= BREATH_MILLISECONDS) {
      const done = Math.min(1, Math.max(timeUsed, runs / this.mostRuns));
      const { transactions } = this.tally;
      this.options.onProgress?.({ phase, runs, transactions, seconds, done });
      // Work in memory never returns to the event loop, where timers and Ctrl-C wait.
      await setImmediate();
      this.breathed = performance.now();
    }
    // However short the time, a search does not pass before it has tried a call.
    const isUntried = runs <= 1 && this.tally.transactions === 0;
    return !this.interrupted && (phase === "shrinking" || timeUsed < 1 || isUntried);
  }
}
