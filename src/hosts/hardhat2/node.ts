import { subtask } from "hardhat/config";
import type { EthereumProvider } from "hardhat/types";

import { enforcerOf, Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

subtask("node:get-provider", (_args, hre, runSuper) =>
  withPluginErrors(async () => {
    const host = Host.of(hre.config);
    const hasAssertions = hre.config.credible.assertions.length > 0;
    if (hasAssertions) await host.context.project.compile();

    let provider = (await runSuper()) as EthereumProvider;
    if (hre.network.name !== "hardhat") {
      // Under another default network, Hardhat builds the node's provider without any plugin's wrappers.
      provider = host.guardFromAbove(provider, () => "hardhat");
      await provider.send("hardhat_setLoggingEnabled", [
        hre.userConfig.networks?.hardhat?.loggingEnabled ?? true,
      ]);
    }
    // A node whose assertions do not load must not start.
    if (hasAssertions) await (await (await enforcerOf(provider)).guard()).list();
    return provider;
  }),
);
