// Checks of what users write by hand. They run whenever the config loads, so they import no library.
import { inspect } from "node:util";

import { CredibleError } from "../errors";

export interface Field {
  /** Finishes the sentence "... must be". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly required?: boolean;
  /** A sentence about a refused value that shows a known mistake. */
  readonly remedy?: (value: unknown) => string | undefined;
}

/** Far more than any block holds; it keeps an endless loop from running for hours. */
const HIGHEST_GAS_LIMIT = 1_000_000_000n;

export const BOOLEAN: Field = {
  expected: "true or false",
  accepts: (value) => typeof value === "boolean",
};
export const TEXT: Field = {
  expected: "a non-empty string",
  accepts: (value) => typeof value === "string" && value !== "",
};
export const FUNCTION: Field = {
  expected: "a function",
  accepts: (value) => typeof value === "function",
};
export const LIST: Field = { expected: "an array", accepts: Array.isArray };
export const GAS_LIMIT: Field = wholeNumber(1n, HIGHEST_GAS_LIMIT);

export function wholeNumber(least: bigint, most: bigint): Field {
  return {
    expected: `a whole number from ${least} to ${most}`,
    accepts: (value) =>
      (typeof value === "bigint" || Number.isSafeInteger(value)) &&
      (value as bigint) >= least &&
      (value as bigint) <= most,
  };
}

export function oneOf(choices: readonly unknown[]): Field {
  return {
    expected: `one of ${choices.map(show).join(", ")}`,
    accepts: (value) => choices.includes(value),
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function show(value: unknown): string {
  return inspect(value, {
    depth: 0,
    maxStringLength: 80,
    maxArrayLength: 5,
    breakLength: Infinity,
  }).slice(0, 120);
}

export function checkField(
  name: string,
  value: unknown,
  { accepts, expected, remedy }: Field,
): void {
  if (accepts(value)) return;
  const hint = value instanceof Promise ? "Is an await missing?" : remedy?.(value);
  throw new CredibleError(
    `${name} must be ${expected}, not ${show(value)}.${hint ? ` ${hint}` : ""}`,
  );
}

/** Checks an object key by key. An unknown key is an error: a misspelt one would be ignored. */
export function checkFields(
  name: string,
  value: unknown,
  fields: Readonly<Record<string, Field>>,
): void {
  checkField(name, value, { expected: "an object", accepts: isRecord });
  const record = value as Record<string, unknown>;
  const unknown = Object.keys(record).find((key) => !Object.hasOwn(fields, key));
  if (unknown !== undefined) {
    throw new CredibleError(
      `${name} has no key ${show(unknown)}. Its keys are ${Object.keys(fields).join(", ")}.`,
    );
  }
  for (const [key, field] of Object.entries(fields)) {
    if (field.required || record[key] !== undefined)
      checkField(`${name}.${key}`, record[key], field);
  }
}
