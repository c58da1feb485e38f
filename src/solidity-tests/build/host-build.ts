import fs from "node:fs";
import path from "node:path";

import { CredibleError } from "../../errors";
import { warnOnce } from "../../report/console";
import { mapImports } from "./directives";
import { readActiveProfile } from "./foundry-profile";
import { readRemappings, type Remapping } from "./remappings";
import { packageFolders, resolveImport, sourceNameOf } from "./resolve-import";

// What a host's own build needs in order to compile the contracts of a Foundry layout.

/** Whether the prefix, without this remapping, leads to another folder of the project or of npm. */
function wouldShadow(root: string, { prefix, target }: Remapping): boolean {
  return [root, ...packageFolders(root)]
    .map((folder) => path.join(folder, prefix))
    .some((own) => fs.existsSync(own) && !target.startsWith(own));
}

/**
 * The project's Foundry remappings, from prefix to a path below the root. It leaves out those that
 * would shadow an import that works already: adding a plugin must not change what gets deployed.
 */
export async function foundryRemappings(root: string): Promise<Record<string, string>> {
  const { stated, detected } = await readRemappings(root, await readActiveProfile(root));
  const std = stated.find(({ prefix }) => prefix === "credible-std/");
  if (std && !fs.existsSync(std.target)) {
    warnOnce(
      `credible-std/ is remapped to ${path.relative(root, std.target)}, which does not exist. Fetch it ` +
        "(git submodule update --init), or remove the remapping to use the plugin's copy.",
    );
  }
  const unstated = detected.filter(
    ({ prefix, target }) =>
      fs.existsSync(target) && !stated.some((one) => prefix.startsWith(one.prefix)),
  );
  const entries = [...stated, ...unstated]
    .filter((remapping) => remapping.context === "" && !wouldShadow(root, remapping))
    .map(({ prefix, target }) => [prefix, sourceNameOf(root, target)] as const)
    .filter(([, name]) => !path.isAbsolute(name))
    .map(
      ([prefix, name]) =>
        [prefix, prefix.endsWith("/") && name !== "" ? `${name}/` : name] as const,
    );
  return Object.fromEntries(entries.reverse());
}

/**
 * Gives a function that rewrites every import of a project file as its path from the root, for a
 * host that refuses to reach one file by two names.
 */
export async function importNormalizer(
  root: string,
): Promise<(file: string, source: string) => string> {
  const remappings = await readRemappings(root, await readActiveProfile(root));
  return (file, source) =>
    mapImports(source, (imported) => {
      try {
        const name = sourceNameOf(root, resolveImport(root, remappings, file, imported));
        return path.isAbsolute(name) || name.includes("node_modules/") ? imported : name;
      } catch (error) {
        // The host reports a missing file in its own words.
        if (error instanceof CredibleError) return imported;
        throw error;
      }
    });
}
