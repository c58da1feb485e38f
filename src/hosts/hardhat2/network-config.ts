import type { EIP1193Provider, HardhatNetworkConfig, NetworkConfig } from "hardhat/types";

import { toQuantity } from "../../chain/hex";
import type { LocalSettings, SendFields } from "../../enforcer/network";

export function localSettingsOf(config: HardhatNetworkConfig): LocalSettings {
  return {
    hardfork: config.hardfork,
    unlimitedCodeSize: config.allowUnlimitedContractSize,
    rip7212: config.enableRip7212 ?? false,
    automine: config.mining.auto,
    interval: config.mining.interval,
    logging: config.loggingEnabled,
    throwsOnFailure: config.throwOnTransactionFailures,
  };
}

/** For a hook above Hardhat's wrappers: fills in what they would take from the network's config. */
export function completeFrom(
  provider: EIP1193Provider,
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
