import { messageOf } from "../../errors";
import type { Field } from "../../registration/fields";
import type { MiningInterval } from "../network";

function isDelay(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export const MINING_INTERVAL: Field = {
  expected: "a number of milliseconds, or [shortest, longest]",
  accepts: (value) =>
    Array.isArray(value)
      ? value.length === 2 && value.every(isDelay) && value[0]! <= value[1]!
      : isDelay(value),
};

/** The longest delay that a timer takes. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Our own clock for interval mining: Hardhat's would mine without passing through any hook. */
export class IntervalTimer {
  private timer?: NodeJS.Timeout;

  /** @param tick Is given a test of whether the timer still stands, since it may have to wait its turn. */
  constructor(private readonly tick: (stillSet: () => boolean) => Promise<void>) {}

  set(interval: MiningInterval): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (interval === 0) return;
    const [shortest, longest] = typeof interval === "number" ? [interval, interval] : interval;
    const delay = Math.min(shortest + Math.random() * (longest - shortest), LONGEST_DELAY);
    const stillSet = (): boolean => this.timer === timer;
    const timer: NodeJS.Timeout = setTimeout(() => {
      void this.tick(stillSet)
        .catch((error: unknown) => console.error(`Interval mining: ${messageOf(error)}`))
        .then(() => stillSet() && this.set(interval));
    }, delay);
    this.timer = timer.unref();
  }
}
