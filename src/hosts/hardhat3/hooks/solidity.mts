import path from "node:path";

import type { SolidityHooks } from "hardhat/types/hooks";

import { ASSERTIONS_DIR } from "../../../authoring/layout.js";
import { ownStdCopy, STD_PREFIX } from "../../std-copy.js";

export default async (): Promise<Partial<SolidityHooks>> => ({
  async readNpmPackageRemappings(context, name, version, root, next) {
    const found = await next(context, name, version, root);
    const copy = ownStdCopy(root);
    if (copy === "package") return found;
    const folder = copy === "folder" ? "" : "node_modules/hardhat-credible/contracts/";
    // Ours goes last: of two remappings of one prefix, Hardhat keeps the first.
    const remappings = [`${STD_PREFIX}=${folder}${STD_PREFIX}`];
    return [...found, { remappings, source: path.join(root, "package.json") }];
  },

  /** Tests among the assertions are compiled by `credible test`, and never run by Hardhat. */
  build(context, files, options, next) {
    const folder = path.join(context.config.paths.root, ASSERTIONS_DIR, path.sep);
    const isOurs = (file: string): boolean => file.startsWith(folder) && file.endsWith(".t.sol");
    return next(
      context,
      files.filter((file) => !isOurs(file)),
      options,
    );
  },
});
