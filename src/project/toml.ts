import { parse, TomlError } from "smol-toml";

import { CredibleError } from "../errors";

export type TomlTable = Record<string, unknown>;
export type TomlPath = readonly (string | number)[];

/** Whole numbers that a double would round come as bigints. */
export function parseToml(text: string, file: string): TomlTable {
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new CredibleError(`${file}:${error.line}: ${error.message.split("\n")[0]}`);
  }
}

/** The first lines of a document as one of their own. They may end inside an array. */
function parseStart(lines: readonly string[], count: number): TomlTable | undefined {
  for (const closing of ["", "\n]", "\n]}]"]) {
    try {
      return parse(lines.slice(0, count).join("\n") + closing, { integersAsBigInt: "asNeeded" });
    } catch {
      // Another closing may fit.
    }
  }
  return undefined;
}

function has(value: unknown, [key, ...rest]: TomlPath): boolean {
  if (key === undefined) return true;
  const isThere = typeof value === "object" && value !== null && Object.hasOwn(value, key);
  return isThere && has((value as TomlTable)[key], rest);
}

/**
 * The line that defines a key or, for one that is missing, the nearest table around it. The parser
 * keeps no positions, so this searches for the shortest start of the document that has the key.
 */
export function lineOf(text: string, path: TomlPath): number {
  const lines = text.split("\n");
  if (path.length === 0) return 1;
  if (!has(parseStart(lines, lines.length), path)) return lineOf(text, path.slice(0, -1));
  let [without, within] = [0, lines.length];
  while (within - without > 1) {
    const middle = Math.floor((without + within) / 2);
    let count = middle;
    let start = parseStart(lines, count);
    while (start === undefined) start = parseStart(lines, ++count);
    if (has(start, path)) within = middle;
    else without = middle;
  }
  return within;
}
