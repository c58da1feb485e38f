import path from "node:path";

import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";

import type { HostRemapping } from "../../project/project.js";
import { readTextFile } from "../../project/text-file.js";
import { STD_PREFIX } from "../std-copy.js";

/** What the handlers of the hook add to the project's remappings.txt, less our own remapping. */
export async function pluginRemappings(hre: HardhatRuntimeEnvironment): Promise<HostRemapping[]> {
  const { root } = hre.config.paths;
  const packageFile = path.join(root, "package.json");
  const { name = "", version = "" } = JSON.parse(await readTextFile(packageFile)) as Record<
    string,
    string
  >;
  const lists = await hre.hooks.runHandlerChain(
    "solidity",
    "readNpmPackageRemappings",
    [name, version, root],
    async () => [],
  );
  return lists.flatMap(({ remappings, source }) => {
    // A context and a target count from the folder of the file that states them.
    const folder = path.relative(root, path.dirname(source)).replaceAll(path.sep, "/");
    const fromRoot = (given: string): string => (folder === "" ? given : `${folder}/${given}`);
    return remappings.flatMap((remapping) => {
      const [, context = "", prefix, target] = /^(?:([^:=]*):)?([^=]+)=(.*)$/.exec(remapping) ?? [];
      if (prefix === undefined || target === undefined) return [];
      if (prefix === STD_PREFIX && source === packageFile) return [];
      const isPackage = target.startsWith("node_modules/");
      return { context: fromRoot(context), prefix, target: isPackage ? target : fromRoot(target) };
    });
  });
}
