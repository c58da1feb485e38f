import { subtask } from "hardhat/config";

import { replacementOf } from "../../project/library/edition";
import {
  type SolcInput,
  type SolcMessage,
  withEditionHint,
} from "../../project/library/edition-hint";
import { missingFromLibrary } from "../../project/library/missing-file";
import { SHIPPED_STD_IMPORT } from "../std-copy";
import { asPluginError } from "./plugin-errors";

/** Hardhat's errors for an import that names no file, without a remapping and with one. */
const IMPORT_NOT_FOUND = [404, 413];

interface ImportError {
  readonly number?: number;
  readonly messageArguments: { from: string; imported: string; importName?: string };
}

interface Compiled {
  readonly output: { readonly errors?: SolcMessage[] };
}

subtask(
  "compile:solidity:read-file",
  async (args: { absolutePath: string }, { config }, runSuper): Promise<unknown> =>
    replacementOf(args.absolutePath, config.credible.library) ?? runSuper(args),
);

subtask(
  "compile:solidity:get-dependency-graph",
  async (args: object, _hre, runSuper): Promise<unknown> => {
    try {
      return await runSuper(args);
    } catch (error) {
      const { number = 0, messageArguments } = error as ImportError;
      if (!IMPORT_NOT_FOUND.includes(number)) throw error;
      const { from, imported, importName = imported } = messageArguments;
      if (!imported.startsWith(SHIPPED_STD_IMPORT)) throw error;
      throw asPluginError(missingFromLibrary(from, importName));
    }
  },
);

subtask(
  "compile:solidity:compile",
  async (args: { input: SolcInput; quiet: boolean }, { config }, runSuper) => {
    const compiled = (await runSuper(args)) as Compiled;
    if (compiled.output.errors === undefined) return compiled;
    const errors = await withEditionHint(
      compiled.output.errors,
      args.input,
      config.credible.library,
      async (input) =>
        ((await runSuper({ ...args, input: input as SolcInput, quiet: true })) as Compiled).output,
    );
    return { ...compiled, output: { ...compiled.output, errors } };
  },
);
