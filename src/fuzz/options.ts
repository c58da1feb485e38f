import { CredibleError } from "../errors";
import {
  BOOLEAN,
  checkFields,
  type Field,
  FUNCTION,
  isRecord,
  oneOf,
  TEXT,
} from "../registration/fields";
import type { FuzzOptions } from "./types";

export const DEFAULTS = { runs: 200, depth: 25, txGas: 5_000_000 } as const;
export const MOST_DEPTH = 1000;
/** A wait may come before every call. */
export const MOST_STEPS = 2 * MOST_DEPTH;
export const BUILDERS = ["credible", "other"] as const;
const MOST_WORKERS = 64;
export const HIGHEST_SEED = 2 ** 32 - 1;
/** The most that a transaction may have from Osaka on. */
export const HIGHEST_TX_GAS = 2 ** 24;
export const LOWEST_TX_GAS = 100_000;

function wholeNumber(min: number, max: number): Field {
  return {
    expected: `a whole number from ${min} to ${max}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
  };
}

export const NUMBERS = {
  runs: wholeNumber(1, 1_000_000_000),
  depth: wholeNumber(1, MOST_DEPTH),
  seed: wholeNumber(0, HIGHEST_SEED),
  time: {
    expected: "a number of seconds above zero",
    accepts: (value) => Number.isFinite(value) && Number(value) > 0,
  },
  txGas: wholeNumber(LOWEST_TX_GAS, HIGHEST_TX_GAS),
  workers: wholeNumber(1, MOST_WORKERS),
} satisfies Record<string, Field>;

const FIELDS: Readonly<Record<keyof FuzzOptions, Field>> = {
  setup: {
    required: true,
    expected: "the path of a set-up module, a set-up function or { targets, senders }",
    accepts: (value) =>
      TEXT.accepts(value) ||
      FUNCTION.accepts(value) ||
      (isRecord(value) && !(value instanceof Promise)),
  },
  ...NUMBERS,
  out: { expected: "a path or false", accepts: (value) => value === false || TEXT.accepts(value) },
  replay: TEXT,
  attackers: BOOLEAN,
  keepGoing: BOOLEAN,
  corpus: TEXT,
  coverage: TEXT,
  builder: oneOf(BUILDERS),
  signal: { expected: "an AbortSignal", accepts: (value) => value instanceof AbortSignal },
  onProgress: FUNCTION,
};

const SEARCH_OPTIONS = [
  ...["runs", "depth", "seed", "time", "out"],
  ...["keepGoing", "corpus", "coverage", "workers"],
] as (keyof FuzzOptions)[];

export function checkFuzzOptions(options: FuzzOptions): void {
  checkFields("options", options, FIELDS);
  const idle = SEARCH_OPTIONS.find(
    (name) => options[name] !== undefined && options[name] !== false,
  );
  if (options.replay !== undefined && idle !== undefined) {
    throw new CredibleError(`A replay makes no search, so it takes no "${idle}". Leave that out.`);
  }
  if ((options.workers ?? 1) > 1 && typeof options.setup !== "string") {
    throw new CredibleError(
      "Each worker runs the set-up in a process of its own, so setup must be the path of a module.",
    );
  }
}
