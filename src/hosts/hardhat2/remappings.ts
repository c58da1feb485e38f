import fs from "node:fs";
import path from "node:path";

import { subtask } from "hardhat/config";

const PREFIX = "credible-std/";

/** Whether an import of `credible-std/...` already finds a folder or a package of the project's. */
function hasOwnCopy(root: string): boolean {
  if (fs.existsSync(path.join(root, PREFIX, "Assertion.sol"))) return true;
  for (let folder = root; ; folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, "node_modules", PREFIX, "Assertion.sol"))) return true;
    if (folder === path.dirname(folder)) return false;
  }
}

subtask("compile:solidity:get-remappings", async (_args, hre, runSuper) => {
  const remappings = (await runSuper()) as Record<string, string>;
  const remapped = Object.keys(remappings).some((from) => PREFIX.startsWith(from));
  if (remapped || hasOwnCopy(hre.config.paths.root)) return remappings;
  return { ...remappings, [PREFIX]: `hardhat-credible/contracts/${PREFIX}` };
});
