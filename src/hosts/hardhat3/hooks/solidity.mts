import path from "node:path";

import type { SolidityHooks } from "hardhat/types/hooks";

import { ASSERTIONS_DIR } from "../../../authoring/layout.js";
import { replacementOf } from "../../../project/library/edition.js";
import { withEditionHint } from "../../../project/library/edition-hint.js";
import { missingFromLibrary } from "../../../project/library/missing-file.js";
import { ownStdCopy, SHIPPED_STD_IMPORT, STD_PREFIX } from "../../std-copy.js";
import { runCompiler } from "../compilers.mjs";
import { withPluginErrors } from "../plugin-errors.mjs";

interface ImportError {
  readonly messageArguments?: { importPath?: string; filePath?: string; error?: string };
}

/** Hardhat's error for an import that our credible-std lacks, in our words. Any other as it is. */
function explainMissingFile(thrown: unknown): never {
  const { importPath, filePath = "", error = "" } = (thrown as ImportError).messageArguments ?? {};
  // The reason names the remapping that led to our copy.
  const isOurs = `${importPath} ${error}`.includes(SHIPPED_STD_IMPORT);
  if (importPath === undefined || !isOurs || !error.includes("doesn't exist")) throw thrown;
  throw missingFromLibrary(filePath, importPath);
}

export default async (): Promise<Partial<SolidityHooks>> => ({
  async readNpmPackageRemappings(context, name, version, root, next) {
    const found = await next(context, name, version, root);
    const copy = ownStdCopy(root);
    if (copy === "package") return found;
    const folder = copy === "folder" ? STD_PREFIX : `node_modules/${SHIPPED_STD_IMPORT}`;
    // Ours goes last: of two remappings of one prefix, Hardhat keeps the first.
    const remappings = [`${STD_PREFIX}=${folder}`];
    return [...found, { remappings, source: path.join(root, "package.json") }];
  },

  /** Tests among the assertions are compiled by `credible test`, and never run by Hardhat. */
  build(context, files, options, next) {
    const folder = path.join(context.config.paths.root, ASSERTIONS_DIR, path.sep);
    const isOurs = (file: string): boolean => file.startsWith(folder) && file.endsWith(".t.sol");
    const others = files.filter((file) => !isOurs(file));
    return withPluginErrors(() => next(context, others, options).catch(explainMissingFile));
  },

  async readSourceFile(context, file, next) {
    return replacementOf(file, context.config.credible.library) ?? next(context, file);
  },

  async getCompilationJobErrors(context, job, output, next) {
    const messages = await next(context, job, output);
    if (messages.length === 0) return messages;
    const profile = context.globalOptions.buildProfile ?? "default";
    return withEditionHint(
      messages,
      await job.getSolcInput(),
      context.config.credible.library,
      (input) => runCompiler(context, profile, job.solcConfig, input),
    );
  },
});
