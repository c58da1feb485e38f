import { subtask } from "hardhat/config";
import type { EthereumProvider } from "hardhat/types";

import { hasAssertions } from "../../project/config";
import { enforcerOf, Host } from "./host";
import { withPluginErrors } from "./plugin-errors";

subtask("node:get-provider", (_args, hre, runSuper) =>
  withPluginErrors(async () => {
    const host = Host.of(hre.config);
    const loads = hasAssertions(hre.config.credible);
    if (loads) await host.context.project.compile();

    const provider = (await runSuper()) as EthereumProvider;
    if (hre.network.name !== "hardhat") {
      // Under another default network, Hardhat builds the node's provider without any plugin's wrappers.
      host.hookInto(provider, "hardhat");
      await provider.send("hardhat_setLoggingEnabled", [
        hre.userConfig.networks?.hardhat?.loggingEnabled ?? true,
      ]);
    }
    // A node whose assertions do not load must not start.
    if (loads) await (await (await enforcerOf(provider)).controller()).list();
    return provider;
  }),
);
