import { messageOf } from "../../errors";
import { checkField, type Field } from "../../registration/fields";
import type { ChainLock } from "../chain-lock";
import type { MiningInterval } from "../host-setup";

function isDelay(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

const MINING_INTERVAL: Field = {
  expected: "a number of milliseconds, or [shortest, longest]",
  accepts: (value) =>
    Array.isArray(value)
      ? value.length === 2 && value.every(isDelay) && value[0]! <= value[1]!
      : isDelay(value),
};

/** The longest delay that a timer takes. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Our own clock for interval mining: Hardhat's would mine without passing through any hook. */
export class IntervalMining {
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly lock: ChainLock,
    private readonly mineBlock: () => Promise<void>,
  ) {}

  set(given: unknown): void {
    checkField("The mining interval", given, MINING_INTERVAL);
    const interval = given as MiningInterval;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (interval === 0) return;
    const [shortest, longest] = typeof interval === "number" ? [interval, interval] : interval;
    const delay = Math.min(shortest + Math.random() * (longest - shortest), LONGEST_DELAY);
    const stillSet = (): boolean => this.timer === timer;
    const timer: NodeJS.Timeout = setTimeout(() => {
      // The interval may be changed while this waits for the lock.
      void this.lock
        .run("interval mining", () => (stillSet() ? this.mineBlock() : undefined))
        .catch((error: unknown) => console.error(`Interval mining: ${messageOf(error)}`))
        .then(() => stillSet() && this.set(interval));
    }, delay);
    this.timer = timer.unref();
  }
}
