// How much a file may hold. Each limit is checked before the slow work that it bounds.
import { grouped } from "../../report/text";

const MEBIBYTE = 1024 * 1024;

export const MAX_BYTES = 8 * MEBIBYTE;
export const MAX_STEPS = 5000;
export const MAX_DEPTH = 32;
export const MAX_ABI_FILES = 20_000;

/** YAML is parsed many times more slowly than JSON. */
export const MAX_YAML_TEXT = 2 * MEBIBYTE;
export const MAX_YAML_TOKENS = 300_000;

export const TOO_MANY_STEPS = `a batch is limited to ${MAX_STEPS} steps. Split it.`;
export const TOO_DEEP = `nesting is limited to ${MAX_DEPTH} levels.`;

/** What is added up over a whole file. A value counts each time that it is used. */
export const TOTALS = {
  values: 250_000,
  characters: 2 * MAX_BYTES,
  "characters of signatures": 65_536,
};

export type Total = keyof typeof TOTALS;

export function tooMany(what: string, limit: number): string {
  return `the file holds too many ${what}: the limit is ${grouped(limit)}. Split the batch.`;
}
