import fs from "node:fs";
import path from "node:path";

import { CredibleError } from "../../errors";
import { didYouMean } from "../../project/syntax";
import { readTextFile } from "../../project/text-file";
import type { Detector } from "./detector";
import { readLuauDetectors } from "./luau";
import { NAMED_QUERIES } from "./named";

const LARGEST_FILE = 1024 * 1024;

export const NAMES_HINT = `The named queries are ${[...NAMED_QUERIES.keys()].join(", ")}.`;

/** The text of a query, or the name of one of ours. */
export function detectorOfText(text: string): Detector {
  const pattern = { file: "query", text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") };
  return NAMED_QUERIES.get(text) ?? { id: "query", pattern };
}

/** The detectors of a `.paql` or `.luau` file, or the named query. */
export async function readDetectors(file: string): Promise<Detector[]> {
  const named = NAMED_QUERIES.get(file);
  if (named) return [named];
  if (/^[\w-]+$/.test(file) && !fs.existsSync(file)) {
    const hint = didYouMean(file, NAMED_QUERIES.keys()) || ` ${NAMES_HINT}`;
    throw new CredibleError(`There is no file or named query ${file}.${hint}`);
  }
  const source = { file, text: await readTextFile(file, { maxBytes: LARGEST_FILE }) };
  return /\.luau?$/i.test(file)
    ? readLuauDetectors(source)
    : [{ id: path.parse(file).name, pattern: source }];
}
