import type { HardhatRuntimeEnvironment, SolcBuild, SolcConfig } from "hardhat/types";

import type { Compiler, Project } from "../../project/project";

function compilerOf(hre: HardhatRuntimeEnvironment, config: SolcConfig): Compiler {
  const solcVersion = config.version;
  return {
    version: solcVersion,
    settings: config.settings as Compiler["settings"],
    async run(input) {
      const build = await (hre.run("compile:solidity:solc:get-build", {
        solcVersion,
        quiet: true,
      }) as Promise<SolcBuild>);
      return build.isSolcJs
        ? (hre.run("compile:solidity:solcjs:run", {
            input,
            solcJsPath: build.compilerPath,
          }) as unknown)
        : (hre.run("compile:solidity:solc:run", {
            input,
            solcPath: build.compilerPath,
            solcVersion,
          }) as unknown);
    },
  };
}

export function projectOf(hre: HardhatRuntimeEnvironment): Project {
  const { root, sources, tests, cache } = hre.config.paths;
  return {
    root,
    sourcesDir: sources,
    testsDir: tests,
    cacheDir: cache,
    compile: async () => void (await hre.run("compile", { quiet: true })),
    artifactNames: () => hre.artifacts.getAllFullyQualifiedNames(),
    readArtifact: (name) => hre.artifacts.readArtifact(name),
    readBuild: (name) => hre.artifacts.getBuildInfo(name),
    async pluginRemappings() {
      const given = (await hre.run("compile:solidity:get-remappings", {
        withoutCredible: true,
      })) as Record<string, string>;
      return Object.entries(given).map(([prefix, target]) => ({ context: "", prefix, target }));
    },
    compilersFor(sourceName) {
      const { compilers, overrides } = hre.config.solidity;
      const override = overrides[sourceName];
      return (override ? [override] : compilers).map((config) => compilerOf(hre, config));
    },
  };
}
