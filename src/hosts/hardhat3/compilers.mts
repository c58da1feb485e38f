import type { SolidityCompilerConfig } from "hardhat/types/config";
import type { SolidityHooks } from "hardhat/types/hooks";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { CompilationJob } from "hardhat/types/solidity";

import { CredibleError } from "../../errors.js";
import type { Compiler } from "../../project/project.js";

/**
 * Only a compilation job is run by the compiler that the config names, its `path` included. A job
 * must state that compiler's long version, which we learn as Hardhat fetches it.
 */
export async function runCompiler(
  hre: Pick<HardhatRuntimeEnvironment, "hooks" | "solidity">,
  buildProfile: string,
  solcConfig: SolidityCompilerConfig,
  input: object,
): Promise<unknown> {
  const job = {
    solcConfig,
    solcLongVersion: "",
    dependencyGraph: { getAllFiles: () => [], getRoots: () => new Map() },
    getSolcInput: async () => input,
  };
  const handlers: Partial<SolidityHooks> = {
    async getCompiler(context, config, next) {
      const compiler = await next(context, config);
      if (config === solcConfig) job.solcLongVersion = compiler.longVersion;
      return compiler;
    },
  };
  hre.hooks.registerHandlers("solidity", handlers);
  try {
    const options = { buildProfile, quiet: true };
    return (await hre.solidity.runCompilationJob(job as unknown as CompilationJob, options)).output;
  } finally {
    hre.hooks.unregisterHandlers("solidity", handlers);
  }
}

/** The compilers that the build profile allows for a file. */
export function compilersFor(hre: HardhatRuntimeEnvironment, sourceName: string): Compiler[] {
  const { profiles } = hre.config.solidity;
  const name = hre.globalOptions.buildProfile ?? "default";
  const profile = profiles[name];
  if (profile === undefined) {
    throw new CredibleError(
      `There is no build profile ${JSON.stringify(name)}. Use one of: ${Object.keys(profiles).join(", ")}.`,
    );
  }
  const override = profile.overrides[sourceName];
  return (override ? [override] : profile.compilers).map((config) => ({
    version: config.version,
    settings: config.settings as Compiler["settings"],
    run: (input) => runCompiler(hre, name, config, input),
  }));
}
