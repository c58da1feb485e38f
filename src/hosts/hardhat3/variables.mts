import type { ConfigurationVariableResolver } from "hardhat/types/config";

import type { CredibleConfig } from "../../project/config.js";
import type { Hardhat3BacktestOptions } from "./types.mjs";

const resolvers = new WeakMap<CredibleConfig, ConfigurationVariableResolver>();

/** Hardhat lends its resolver only while the config is resolved. */
export function rememberResolver(
  config: CredibleConfig,
  resolver: ConfigurationVariableResolver,
): void {
  resolvers.set(config, resolver);
}

/** The value of a configuration variable. Anything else is left for the caller to check. */
export async function urlOf(
  given: Hardhat3BacktestOptions["rpcUrl"],
  config: CredibleConfig,
): Promise<string | undefined> {
  if (typeof given !== "object" || given === null) return given;
  if (given._type === "ResolvedConfigurationVariable") return given.get();
  if (given._type === "ConfigurationVariable") return resolvers.get(config)!(given).get();
  return given;
}
