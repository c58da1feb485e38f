import { extendConfig, extendEnvironment, extendProvider } from "hardhat/config";

import { resolveConfig } from "../../api/config";
import { Host } from "./host";
import "./node";
import { asPluginError } from "./plugin-errors";
import "./remappings";
import "./solidity-tests";
import "./sources";
import "./summary";
import "./tasks";
import "./type-extensions";

extendConfig((config, userConfig) => {
  try {
    config.credible = resolveConfig(userConfig.credible);
  } catch (error) {
    throw asPluginError(error);
  }
});

extendEnvironment((hre) => Host.install(hre));

extendProvider((provider, config, networkName) => Host.of(config).wrap(provider, networkName));
