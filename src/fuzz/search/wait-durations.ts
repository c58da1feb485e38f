import type { Random } from "../random";
import type { Dictionary } from "./value-dictionary";

const DAY = 86_400n;

/** Seconds that a reader recognizes, shortest first. */
export const ROUND_DURATIONS = [1n, 60n, 3600n, DAY, 7n * DAY, 30n * DAY, 365n * DAY] as const;

function isDuration(word: unknown): word is bigint {
  return typeof word === "bigint" && word > 0n && word % 60n === 0n && word <= 4n * 365n * DAY;
}

/** A number of seconds: a round one, or one that the contracts seem to wait for. */
export function drawDuration(random: Random, { constants, initial }: Dictionary): bigint {
  const known = random.chance(0.4) ? [...constants.items, ...initial].filter(isDuration) : [];
  if (known.length > 0) return random.pick(known) + random.pick([0n, 0n, -1n, -2n]);
  return random.pick(ROUND_DURATIONS) * random.pick([1n, 1n, 2n, 3n]);
}
