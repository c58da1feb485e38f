import type { HardhatConfig, NetworkConfig } from "hardhat/types";

import { toQuantity } from "../../chain/hex";
import type { Endpoint } from "../../chain/redaction";
import type { Rpc } from "../../chain/rpc";
import type { LocalSettings, SendFields } from "../../enforcer/host-setup";

const SMOCK = "@defi-wonderland/smock";

/** smock is no configured plugin: any test file may import it at any time. */
function smockDetector(root: string): LocalSettings["mockingPlugin"] {
  try {
    const entry = require.resolve(SMOCK, { paths: [root] });
    return () => (entry in require.cache ? SMOCK : undefined);
  } catch {
    return undefined;
  }
}

export function localSettingsOf({ networks, paths }: HardhatConfig): LocalSettings {
  const config = networks.hardhat;
  return {
    hardfork: config.hardfork,
    unlimitedCodeSize: config.allowUnlimitedContractSize,
    rip7212: config.enableRip7212 ?? false,
    automine: config.mining.auto,
    interval: config.mining.interval,
    logging: config.loggingEnabled,
    throwsOnFailure: config.throwOnTransactionFailures,
    mockingPlugin: smockDetector(paths.root),
  };
}

/** The node that a network asks: its own, or the one that it forks. */
export function endpointOf(config: NetworkConfig | undefined): Endpoint | undefined {
  if (config === undefined || "url" in config) return config;
  return config.forking?.enabled ? config.forking : undefined;
}

/** For a hook above Hardhat's wrappers: fills in what they would take from the network's config. */
export function completeFrom(
  provider: Rpc,
  config: NetworkConfig,
): (fields: SendFields) => Promise<SendFields> {
  return async (given) => {
    const fields = { ...given, from: given.from ?? config.from };
    if (
      config.gasPrice !== "auto" &&
      !(fields.gasPrice ?? fields.maxFeePerGas ?? fields.maxPriorityFeePerGas)
    ) {
      fields.gasPrice = toQuantity(config.gasPrice);
    }
    fields.gas ??=
      config.gas === "auto"
        ? ((await provider.request({ method: "eth_estimateGas", params: [fields] })) as string)
        : toQuantity(config.gas);
    return fields;
  };
}
