import fs from "node:fs/promises";

import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";

import type { Artifact, Build, Project } from "../../project/project.js";
import { compilersFor } from "./compilers.mjs";

async function readBuild(
  { artifacts }: HardhatRuntimeEnvironment,
  name: string,
): Promise<Build | undefined> {
  const id = await artifacts.getBuildInfoId(name);
  if (id === undefined) return undefined;
  const inputFile = await artifacts.getBuildInfoPath(id);
  const outputFile = await artifacts.getBuildInfoOutputPath(id);
  if (inputFile === undefined || outputFile === undefined) return undefined;
  const read = async (file: string): Promise<Build> =>
    JSON.parse(await fs.readFile(file, "utf8")) as Build;
  const { solcVersion, input } = await read(inputFile);
  return { solcVersion, input, output: (await read(outputFile)).output };
}

/** @param mayBeStale Whether another process may have compiled since Hardhat listed the artifacts. */
export function projectOf(hre: HardhatRuntimeEnvironment, mayBeStale: () => boolean): Project {
  const { root, sources, tests, cache } = hre.config.paths;
  // Each runner's plugin adds its own folder.
  const { mocha, nodejs } = tests as { mocha?: string; nodejs?: string };
  return {
    root,
    sourcesDir: sources.solidity[0]!,
    testsDir: mocha ?? nodejs ?? tests.solidity,
    cacheDir: cache,
    async compile() {
      await hre.tasks.getTask("build").run({ quiet: true, noTests: true });
      await hre.artifacts.clearCache();
    },
    async artifactNames() {
      if (mayBeStale()) await hre.artifacts.clearCache();
      return [...(await hre.artifacts.getAllFullyQualifiedNames())];
    },
    readArtifact: (name) => hre.artifacts.readArtifact(name) as Promise<Artifact>,
    readBuild: (name) => readBuild(hre, name),
    pluginRemappings: async () => (await import("./plugin-remappings.mjs")).pluginRemappings(hre),
    compilersFor: (sourceName) => compilersFor(hre, sourceName),
  };
}
