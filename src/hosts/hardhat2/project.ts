import type { HardhatRuntimeEnvironment } from "hardhat/types";

import type { Artifact, Project } from "../../project/project";

export function projectOf(hre: HardhatRuntimeEnvironment): Project {
  const { root, sources, tests, cache } = hre.config.paths;
  return {
    root,
    sourcesDir: sources,
    testsDir: tests,
    cacheDir: cache,
    compile: async () => void (await hre.run("compile", { quiet: true })),
    artifactNames: () => hre.artifacts.getAllFullyQualifiedNames(),
    readArtifact: (name) => hre.artifacts.readArtifact(name) as Promise<Artifact>,
    readBuild: (name) => hre.artifacts.getBuildInfo(name),
  };
}
