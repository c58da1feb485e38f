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

/**
 * The files of assertions/test. The profile's own folder may hold a protocol's forge tests, so it
 * counts only when `FOUNDRY_PROFILE` picks the profile, or as a fallback when `widen` is set.
 */
export function defaultTestFiles(root: string, profile: FoundryProfile, widen: boolean): string[] {
  const filesIn = (folder: string): string[] => solidityFilesIn(path.resolve(root, folder));
  if (process.env.FOUNDRY_PROFILE && profile.test !== undefined) return filesIn(profile.test);
  const files = filesIn(DEFAULT_FOLDER);
  return files.length === 0 && widen && profile.test !== undefined ? filesIn(profile.test) : files;
}

/** A quick look, which spares a project without Solidity tests the loading of their runner. */
export function mayHaveTests(root: string): boolean {
  return (
    !!process.env.FOUNDRY_PROFILE || solidityFilesIn(path.join(root, DEFAULT_FOLDER)).length > 0
  );
}
