import fs from "node:fs";
import path from "node:path";

import { CredibleError } from "../../errors";
import type { FoundryProfile } from "./foundry-profile";

export const DEFAULT_FOLDER = "assertions/test";

/** Like forge, we look for tests in every Solidity file, whether or not it ends in .t.sol. */
function solidityFilesIn(folder: string): string[] {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  const entries = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  return entries
    .filter((entry) => entry.endsWith(".sol") && !path.basename(entry).startsWith("."))
    .map((entry) => path.join(folder, entry))
    .filter((file) => fs.statSync(file).isFile())
    .sort();
}

/** The files that command-line arguments name, each a Solidity file or a folder. */
export function namedTestFiles(names: readonly string[]): string[] {
  const files = names.flatMap((name) => {
    const file = path.resolve(name);
    if (!fs.existsSync(file)) throw new CredibleError(`There is no ${name}. Check the path.`);
    const found = fs.statSync(file).isFile() ? [file] : solidityFilesIn(file);
    if (found.length > 0 && found[0]!.endsWith(".sol")) return found;
    throw new CredibleError(`${name} is neither a Solidity file nor a folder that has one.`);
  });
  return [...new Set(files)];
}

/** `hardhat test` runs only these, since the profile's test folder may hold tests meant for forge. */
export function assertionTestFiles(root: string): string[] {
  return solidityFilesIn(path.join(root, DEFAULT_FOLDER));
}

/** The profile's folder counts when `FOUNDRY_PROFILE` is set, or when there is no other. */
export function defaultTestFiles(root: string, { test }: FoundryProfile): string[] {
  const files = assertionTestFiles(root);
  const byProfile = test !== undefined && (process.env.FOUNDRY_PROFILE || files.length === 0);
  return byProfile ? solidityFilesIn(path.resolve(root, test)) : files;
}
