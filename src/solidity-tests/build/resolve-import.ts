import fs from "node:fs";
import path from "node:path";

import { CredibleError } from "../../errors";
import { missingFromLibrary } from "../../project/library/missing-file";
import type { Remapping, Remappings } from "./remappings";

/** The Solidity that this package ships. */
export const SHIPPED = path.join(__dirname, "..", "..", "..", "contracts");

const INSTALL_FORGE_STD =
  'Install forge-std with "npm install --save-dev github:foundry-rs/forge-std#v1.9.7", or put ' +
  'it in lib/ with "forge install foundry-rs/forge-std" or "git submodule update --init ' +
  '--recursive". The package that npm itself has under that name is too old.';

/** A file's name for solc and for reports: its path from the root, or all of it if outside. */
export function sourceNameOf(root: string, file: string): string {
  const relative = path.relative(root, file);
  return (relative.split(path.sep)[0] === ".." ? file : relative).replaceAll(path.sep, "/");
}

function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}

/** Every node_modules that Node would search from a folder. */
export function packageFolders(folder: string): string[] {
  const parent = path.dirname(folder);
  return [path.join(folder, "node_modules"), ...(parent === folder ? [] : packageFolders(parent))];
}

/** Where an import may lie, best first. */
function candidates(
  root: string,
  remappings: Remappings,
  from: string,
  imported: string,
): string[] {
  if (/^\.\.?\//.test(imported)) return [path.resolve(path.dirname(from), imported)];
  const importer = sourceNameOf(root, from);
  const through = (list: readonly Remapping[]): string[] =>
    list
      .filter(({ context, prefix }) => importer.startsWith(context) && imported.startsWith(prefix))
      .map(({ prefix, target }) => path.normalize(target + imported.slice(prefix.length)));
  const [stated] = through(remappings.stated);
  if (stated !== undefined) return [stated];
  // A Foundry library that npm installs from its repository keeps its files in src/.
  const inPackage = [imported, imported.replace("/", "/src/")];
  const byPlugins = through(remappings.fromPlugins).flatMap((file) => [
    path.resolve(root, file),
    ...packageFolders(root).map((folder) => path.join(folder, file.replace(/^node_modules\b/, ""))),
  ]);
  return [
    ...byPlugins,
    path.resolve(root, imported),
    ...through(remappings.detected),
    ...packageFolders(root).flatMap((folder) => inPackage.map((file) => path.join(folder, file))),
    ...(imported.startsWith("credible-std/") ? [path.join(SHIPPED, imported)] : []),
  ];
}

/** Whether the project has no credible-std of its own. */
function usesShippedStd(root: string, remappings: Remappings, from: string): boolean {
  const found = candidates(root, remappings, from, "credible-std/Assertion.sol").find(isFile);
  return found?.startsWith(SHIPPED + path.sep) === true;
}

/** The file that an import in `from` means. */
export function resolveImport(
  root: string,
  remappings: Remappings,
  from: string,
  imported: string,
): string {
  const places = candidates(root, remappings, from, imported);
  const found = places.find(isFile);
  if (found !== undefined) return found;
  if (imported.startsWith("credible-std/") && usesShippedStd(root, remappings, from))
    throw missingFromLibrary(sourceNameOf(root, from), imported);
  const where = places.length === 1 ? ` at ${sourceNameOf(root, places[0]!)}` : "";
  const remedy = /(^|\/)(forge-std|ds-test)\//.test(imported)
    ? INSTALL_FORGE_STD
    : "Check the path and remappings.txt, and that the library is in lib/ or node_modules.";
  throw new CredibleError(
    `${sourceNameOf(root, from)} imports ${JSON.stringify(imported)}, which was not found${where}. ${remedy}`,
  );
}
