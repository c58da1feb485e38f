import { z } from "zod";

import { CredibleError, messageOf } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { isRecord } from "../../registration/fields";
import { printable } from "../../report/text";
import { BUILDERS, HIGHEST_SEED, HIGHEST_TX_GAS, LOWEST_TX_GAS, MOST_STEPS } from "../options";

export const FORMAT = "hardhat-credible/fuzz-case";
export const CORPUS_FORMAT = "hardhat-credible/fuzz-corpus";

const MOST_BYTES = 4 * 1024 * 1024;
/** A thousand years. */
const LONGEST_WAIT = 31_536_000_000;

const MOST_NESTING = 4;

const seed = z.int().min(0).max(HIGHEST_SEED);
/** Values are read later, by the ABI of the function that they are for. */
const inputs = { args: z.array(z.unknown()), value: z.unknown().optional() };

const WAIT = z.strictObject({ wait: z.int().min(1).max(LONGEST_WAIT) });
const invocation = {
  to: z.string(),
  function: z.string(),
  ...inputs,
  hint: z.strictObject({ seed, ...inputs }).optional(),
};
const CALL = z.strictObject({ from: z.string(), ...invocation });

/** @param levels How many callbacks may still be nested in these calls. */
function attackCalls(levels: number): z.ZodType<SavedAttackCall[]> {
  const callback =
    levels === 0
      ? z.never(`callbacks are nested more than ${MOST_NESTING} deep`)
      : z.strictObject({ skip: z.int().min(0).max(1000), calls: attackCalls(levels - 1) });
  const call = z.strictObject({ ...invocation, callback: callback.optional() });
  return z.array(call).min(1).max(MOST_STEPS);
}

const ATTACK = z.strictObject({ attacker: z.string(), calls: attackCalls(MOST_NESTING) });
const steps = z.array(z.unknown()).min(1).max(MOST_STEPS);
/** Version 2 adds attacks, the contracts that the fuzzer has found itself, and the builder. */
const CASE = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal([1, 2]),
  seed,
  txGas: z.int().min(LOWEST_TX_GAS).max(HIGHEST_TX_GAS),
  builder: z.enum(BUILDERS).optional(),
  violates: z.strictObject({ label: z.string(), fn: z.string() }),
  steps,
});
const CORPUS_FILE = z.strictObject({
  format: z.literal(CORPUS_FORMAT),
  version: z.literal(1),
  code: z.string(),
  steps,
});

export type SavedCall = z.infer<typeof CALL>;
export interface SavedAttackCall extends Omit<SavedCall, "from"> {
  callback?: { skip: number; calls: SavedAttackCall[] };
}
export type SavedStep = z.infer<typeof WAIT> | SavedCall | z.infer<typeof ATTACK>;
type WithSteps<Head> = Omit<Head, "steps"> & { steps: SavedStep[] };
export type SavedCase = WithSteps<z.infer<typeof CASE>>;
export type SavedSequence = WithSteps<z.infer<typeof CORPUS_FILE>>;

interface FileKind<Head> {
  readonly noun: string;
  readonly format: string;
  readonly latestVersion: number;
  readonly schema: z.ZodType<Head>;
  readonly remedy: string;
}

export function caseError(file: string, place: string, problem: string): CredibleError {
  return new CredibleError(printable(`${file}: ${place}${place && ": "}${problem}`));
}

function schemaOf(step: unknown): z.ZodType<SavedStep> {
  if (isRecord(step) && "wait" in step) return WAIT;
  return isRecord(step) && "attacker" in step ? ATTACK : CALL;
}

function parse<Head extends { steps: unknown[] }>(
  text: string,
  file: string,
  { noun, format, latestVersion, schema: head, remedy }: FileKind<Head>,
): WithSteps<Head> {
  function check<Shape>(schema: z.ZodType<Shape>, value: unknown, within: PropertyKey[]): Shape {
    const { data, error } = schema.safeParse(value);
    if (!error) return data;
    const { path, message } = error.issues[0]!;
    const problem = `${message.slice(0, 200)}. ${remedy}`;
    throw caseError(file, z.core.toDotPath([...within, ...path]), problem);
  }

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw caseError(file, "", `this is not JSON (${messageOf(error)}). ${remedy}`);
  }
  if (!isRecord(json) || json.format !== format)
    throw caseError(file, "", `this is not a ${noun}, whose "format" is "${format}".`);
  if (typeof json.version === "number" && json.version > latestVersion) {
    const problem = `its version is ${json.version}, but this hardhat-credible reads up to ${latestVersion}. Update the plugin.`;
    throw caseError(file, "", problem);
  }
  const saved = check(head, json, []);
  const steps = saved.steps.map((step, at) => check(schemaOf(step), step, ["steps", at]));
  return { ...saved, steps };
}

export function parseCase(text: string, file: string): SavedCase {
  return parse(text, file, {
    ...{ noun: "fuzz case", format: FORMAT, latestVersion: 2, schema: CASE },
    remedy: "Correct it, or fuzz again for a new case.",
  });
}

export async function readCorpusFile(file: string): Promise<SavedSequence> {
  return parse(await readTextFile(file, { maxBytes: MOST_BYTES }), file, {
    ...{ noun: "corpus file", format: CORPUS_FORMAT, latestVersion: 1, schema: CORPUS_FILE },
    remedy: "Delete it.",
  });
}

export async function readCase(file: string): Promise<SavedCase> {
  return parseCase(await readTextFile(file, { maxBytes: MOST_BYTES }), file);
}

/** One step to a line. */
export function formatCase({ steps, ...head }: SavedCase | SavedSequence): string {
  const lines = steps.map((step) => `    ${JSON.stringify(step)}`).join(",\n");
  return `${JSON.stringify(head, null, 2).slice(0, -2)},\n  "steps": [\n${lines}\n  ]\n}\n`;
}
