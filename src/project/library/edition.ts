import fs from "node:fs";
import path from "node:path";

export const EDITIONS = [1, 2] as const;

/** Which API our credible-std has where Phylax's current one conflicts with our first release. */
export type Edition = (typeof EDITIONS)[number];

/** The credible-std that this package ships. */
export const SHIPPED_STD = path.join(__dirname, "..", "..", "..", "contracts", "credible-std");

/** Beside a file of edition 1, the folder with its successor. */
const SUCCESSORS = "v2";

/** A file's path within our credible-std, or nothing for any other file. */
function pathInShippedStd(file: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const relative = path.relative(fs.realpathSync(SHIPPED_STD), fs.realpathSync(file));
  return relative.startsWith("..") || path.isAbsolute(relative) ? undefined : relative;
}

/**
 * The text to compile in place of a file, if the edition replaces it: an import of its successor.
 * Replacing the text, and not the import path, also reaches the library's own relative imports,
 * and leaves alone a project that has its own credible-std.
 */
export function replacementOf(file: string, edition: Edition): string | undefined {
  if (edition === 1) return undefined;
  const name = path.basename(file);
  if (!fs.existsSync(path.join(path.dirname(file), SUCCESSORS, name))) return undefined;
  if (pathInShippedStd(file) === undefined) return undefined;
  return `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.13;\n\nimport "./${SUCCESSORS}/${name}";\n`;
}
