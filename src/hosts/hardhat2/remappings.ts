import fs from "node:fs";
import path from "node:path";

import { subtask } from "hardhat/config";
import type { HardhatConfig } from "hardhat/types";

import { ownStdCopy, SHIPPED_STD_IMPORT, STD_PREFIX } from "../std-copy";
import { withPluginErrors } from "./plugin-errors";

const FOUNDRY_FILES = ["foundry.toml", "remappings.txt", "lib"];
/** Hardhat's error for a file that is imported under two names. */
const AMBIGUOUS_SOURCE_NAMES = 415;

type HostBuild = typeof import("../../solidity-tests/build/host-build");

async function ifFoundry<Result>(
  root: string,
  work: (module: HostBuild) => Promise<Result>,
): Promise<Result | undefined> {
  if (!FOUNDRY_FILES.some((file) => fs.existsSync(path.join(root, file)))) return undefined;
  return withPluginErrors(async () => work(await import("../../solidity-tests/build/host-build")));
}

function covers(remappings: Record<string, string>, prefix: string): boolean {
  return Object.keys(remappings).some((from) => prefix.startsWith(from));
}

interface RemappingsArguments {
  /** Set by `credible test`, which has its own rules for Foundry's files and for credible-std. */
  withoutCredible?: boolean;
}

subtask("compile:solidity:get-remappings", async (args: RemappingsArguments, hre, runSuper) => {
  const { root } = hre.config.paths;
  const given = (await runSuper()) as Record<string, string>;
  if (args.withoutCredible) return given;
  const foundry = await ifFoundry(root, ({ foundryRemappings }) => foundryRemappings(root));
  const added = Object.entries(foundry ?? {}).filter(([prefix]) => !covers(given, prefix));
  const remappings = { ...given, ...Object.fromEntries(added) };
  if (covers(remappings, STD_PREFIX) || ownStdCopy(root)) return remappings;
  return { ...remappings, [STD_PREFIX]: SHIPPED_STD_IMPORT };
});

/** Set only for a project that Hardhat cannot compile as it is written. */
const normalizers = new WeakMap<HardhatConfig, (file: string, source: string) => string>();

subtask(
  "compile:solidity:get-dependency-graph",
  async (args: object, { config }, runSuper): Promise<unknown> => {
    try {
      return await runSuper(args);
    } catch (error) {
      if ((error as { number?: number }).number !== AMBIGUOUS_SOURCE_NAMES) throw error;
      const { root } = config.paths;
      const normalizer = await ifFoundry(root, ({ importNormalizer }) => importNormalizer(root));
      if (normalizer === undefined) throw error;
      normalizers.set(config, normalizer);
      return runSuper(args);
    }
  },
);

subtask(
  "compile:solidity:read-file",
  async (args: { absolutePath: string }, { config }, runSuper) => {
    const source = (await runSuper(args)) as string;
    return normalizers.get(config)?.(args.absolutePath, source) ?? source;
  },
);
