import { SingleBar } from "cli-progress";

import type { FuzzProgress } from "../types";
import { count } from "./describe-step";

const SECONDS_BETWEEN_LINES = 5;

function statusOf({ phase, runs, transactions, seconds }: FuzzProgress): string {
  if (phase === "shrinking") return "Found a violation; shrinking it";
  if (transactions === 0) return "Fuzzing";
  const rate = Math.round(transactions / seconds);
  return `Fuzzing: run ${runs}, ${count(transactions, "transaction")}, ${rate} a second`;
}

/** A bar on a terminal, and a line now and then in a log. Both go to standard error. */
export class ProgressDisplay {
  private bar?: SingleBar;
  private last?: FuzzProgress;

  show(progress: FuzzProgress): void {
    const status = statusOf(progress);
    if (process.stderr.isTTY) {
      if (this.bar === undefined) {
        const format = "{bar} {percentage}%  {status}";
        this.bar = new SingleBar({ format, barsize: 20, clearOnComplete: true, linewrap: true });
        this.bar.start(1, 0, { status });
      }
      this.bar.update(progress.done, { status });
    } else if (
      progress.phase !== this.last?.phase ||
      (progress.phase === "searching" &&
        progress.seconds - this.last.seconds >= SECONDS_BETWEEN_LINES)
    ) {
      console.error(status);
      this.last = progress;
    }
  }

  stop(): void {
    this.bar?.stop();
  }
}
