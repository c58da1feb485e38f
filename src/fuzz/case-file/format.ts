import { z } from "zod";

import { CredibleError, messageOf } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { isRecord } from "../../registration/fields";
import { printable } from "../../report/text";
import { HIGHEST_SEED, HIGHEST_TX_GAS, LOWEST_TX_GAS, MOST_DEPTH } from "../options";

export const FORMAT = "hardhat-credible/fuzz-case";
export const VERSION = 1;

const MOST_BYTES = 4 * 1024 * 1024;
/** A wait may come before every call. */
const MOST_STEPS = 2 * MOST_DEPTH;
/** A thousand years. */
const LONGEST_WAIT = 31_536_000_000;

const seed = z.int().min(0).max(HIGHEST_SEED);
/** Values are read later, by the ABI of the function that they are for. */
const inputs = { args: z.array(z.unknown()), value: z.unknown().optional() };

const WAIT = z.strictObject({ wait: z.int().min(1).max(LONGEST_WAIT) });
const CALL = z.strictObject({
  from: z.string(),
  to: z.string(),
  function: z.string(),
  ...inputs,
  hint: z.strictObject({ seed, ...inputs }).optional(),
});
const CASE = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  seed,
  txGas: z.int().min(LOWEST_TX_GAS).max(HIGHEST_TX_GAS),
  violates: z.strictObject({ label: z.string(), fn: z.string() }),
  steps: z.array(z.unknown()).min(1).max(MOST_STEPS),
});

export type SavedCall = z.infer<typeof CALL>;
export type SavedStep = z.infer<typeof WAIT> | SavedCall;
export type SavedCase = Omit<z.infer<typeof CASE>, "steps"> & { steps: SavedStep[] };

export function caseError(file: string, place: string, problem: string): CredibleError {
  return new CredibleError(printable(`${file}: ${place}${place && ": "}${problem}`));
}

export function parseCase(text: string, file: string): SavedCase {
  function check<Shape>(schema: z.ZodType<Shape>, value: unknown, within: PropertyKey[]): Shape {
    const { data, error } = schema.safeParse(value);
    if (!error) return data;
    const { path, message } = error.issues[0]!;
    const problem = `${message.slice(0, 200)}. Correct it, or fuzz again for a new case.`;
    throw caseError(file, z.core.toDotPath([...within, ...path]), problem);
  }

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw caseError(file, "", `this is not JSON (${messageOf(error)}). Name a saved case.`);
  }
  if (!isRecord(json) || json.format !== FORMAT)
    throw caseError(file, "", `this is not a fuzz case, whose "format" is "${FORMAT}".`);
  if (typeof json.version === "number" && json.version > VERSION) {
    const problem = `its version is ${json.version}, but this hardhat-credible reads ${VERSION}. Update the plugin.`;
    throw caseError(file, "", problem);
  }
  const saved = check(CASE, json, []);
  const steps = saved.steps.map((step, at) =>
    check<SavedStep>(isRecord(step) && "wait" in step ? WAIT : CALL, step, ["steps", at]),
  );
  return { ...saved, steps };
}

export async function readCase(file: string): Promise<SavedCase> {
  return parseCase(await readTextFile(file, { maxBytes: MOST_BYTES }), file);
}

/** One step to a line. */
export function formatCase({ steps, ...head }: SavedCase): string {
  const lines = steps.map((step) => `    ${JSON.stringify(step)}`).join(",\n");
  return `${JSON.stringify(head, null, 2).slice(0, -2)},\n  "steps": [\n${lines}\n  ]\n}\n`;
}
