import fs from "node:fs";
import path from "node:path";

export const STD_PREFIX = "credible-std/";

/** How a project reaches our copy without a remapping. */
export const SHIPPED_STD_IMPORT = `hardhat-credible/contracts/${STD_PREFIX}`;

/** Where the project keeps a credible-std of its own, which wins over ours. */
export function ownStdCopy(root: string): "folder" | "package" | undefined {
  const isIn = (folder: string): boolean =>
    fs.existsSync(path.join(folder, STD_PREFIX, "Assertion.sol"));
  if (isIn(root)) return "folder";
  for (let folder = root; ; folder = path.dirname(folder)) {
    if (isIn(path.join(folder, "node_modules"))) return "package";
    if (folder === path.dirname(folder)) return undefined;
  }
}
