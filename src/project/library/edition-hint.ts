import fs from "node:fs";
import path from "node:path";

import { type Edition, replacementOf, SHIPPED_STD } from "./edition";

type Sources = Record<string, { readonly content: string }>;

/** The part of solc's standard JSON input that is read here. */
export interface SolcInput {
  readonly sources: Readonly<Sources>;
  readonly settings?: object;
}

/** One entry of `errors` in solc's standard JSON output. */
export interface SolcMessage {
  readonly severity: string;
  readonly type?: string;
  readonly message: string;
  readonly formattedMessage?: string;
  readonly sourceLocation?: { readonly file: string; readonly start: number };
}

const HINTS: Readonly<Record<Edition, string>> = {
  1:
    "This code is written for edition 1 of credible-std. Set `credible: { library: 1 }` in the " +
    "Hardhat config, or port it to edition 2 as docs/reference/protections.md of hardhat-credible describes.",
  2:
    "This code is written for Phylax's current credible-std. Set `credible: { library: 2 }` in " +
    "the Hardhat config to compile it.",
};

/** The errors that solc finds without generating code. */
const ANALYSIS_ERRORS = ["DeclarationError", "TypeError"];

function textOf(file: string, edition: Edition): string {
  return replacementOf(file, edition) ?? fs.readFileSync(file, "utf8");
}

/** Solidity tests are compiled with their imports respelled, so quoted text does not count. */
function isSameCode(one: string, other: string): boolean {
  const bare = (text: string): string => text.replace(/"[^"]*"|\s/g, "");
  return bare(one) === bare(other);
}

/** The file of ours that a source is, if the editions differ in it. */
function editionFile(name: string, content: string, edition: Edition): string | undefined {
  const inLibrary = /^(?:.*\/)?credible-std\/(.+)$/.exec(name)?.[1];
  if (inLibrary === undefined) return undefined;
  const file = path.join(SHIPPED_STD, inLibrary);
  const differs = replacementOf(file, 2) !== undefined;
  return differs && isSameCode(content, textOf(file, edition)) ? file : undefined;
}

/** Puts a file of ours among the sources, and whatever it imports that they lack. */
function include(sources: Sources, name: string, file: string, edition: Edition): void {
  const content = textOf(file, edition);
  sources[name] = { content };
  for (const [, imported = ""] of content.matchAll(/"(\.\.?\/[^"]+\.sol)";/g)) {
    const importedName = path.posix.join(path.posix.dirname(name), imported);
    if (importedName in sources) continue;
    include(sources, importedName, path.join(path.dirname(file), imported), edition);
  }
}

function keyOf({ message, sourceLocation }: SolcMessage): string {
  return JSON.stringify([message, sourceLocation?.file, sourceLocation?.start]);
}

/**
 * Adds the name of the setting to a compile error that the other edition would cure. That is not
 * guessed from the message: the same input is checked again with the other edition's files.
 * @param compile Runs the compiler that gave the messages, and gives its standard JSON output.
 */
export async function withEditionHint<Message extends SolcMessage>(
  messages: readonly Message[],
  input: SolcInput,
  edition: Edition,
  compile: (input: object) => Promise<unknown>,
): Promise<Message[]> {
  const isError = ({ severity }: SolcMessage): boolean => severity === "error";
  const errors = messages.filter(isError);
  const curable = errors.filter(({ type = "" }) => ANALYSIS_ERRORS.includes(type));
  if (curable.length === 0) return [...messages];

  const other = edition === 1 ? 2 : 1;
  const sources = { ...input.sources };
  let differs = false;
  for (const [name, { content }] of Object.entries(input.sources)) {
    const file = editionFile(name, content, edition);
    if (file === undefined) continue;
    include(sources, name, file, other);
    differs = true;
  }
  if (!differs) return [...messages];

  const settings = { ...input.settings, outputSelection: {} };
  const output = (await compile({ ...input, sources, settings })) as { errors?: SolcMessage[] };
  const remaining = (output.errors ?? []).filter(isError).map(keyOf);
  // solc stops at the first stage that fails, so a new error may only be hiding the old ones.
  const known = new Set(errors.map(keyOf));
  if (remaining.some((key) => !known.has(key))) return [...messages];

  const last = curable.filter((error) => !remaining.includes(keyOf(error))).at(-1);
  return messages.map((message) => {
    if (message !== last) return message;
    const text = (message.formattedMessage ?? message.message).trimEnd();
    return { ...message, formattedMessage: `${text}\n\n${HINTS[other]}\n\n` };
  });
}
