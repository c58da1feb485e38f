import type { ConfigurationVariableResolver, NetworkConfig } from "hardhat/types/config";

import type { Endpoint } from "../../chain/redaction.js";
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

/** Resolves the URL of the node that a network asks: its own, or the one that it forks. */
export function endpointOf(config?: NetworkConfig): (() => Promise<Endpoint>) | undefined {
  const node = config?.type === "http" ? config : config?.forking?.enabled && config.forking;
  if (!node) return undefined;
  return async () => ({ url: await node.url.get(), httpHeaders: node.httpHeaders });
}
