import { extendConfig, extendEnvironment, extendProvider } from "hardhat/config";

import { resolveConfig } from "../../api/config";
import { Host } from "./host";
import "./library";
import "./node";
import { asPluginError } from "./plugin-errors";
import "./remappings";
import "./solidity-tests";
import "./sources";
import "./summary";
import "./tasks";
import "./type-extensions";

type Foundry = typeof import("../../solidity-tests/build/foundry-compilers");

extendConfig((config, userConfig) => {
  try {
    config.credible = resolveConfig(userConfig.credible);
    if (config.credible.compilerSettings === "foundry") {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use, yet not async
      const foundry = require("../../solidity-tests/build/foundry-compilers") as Foundry;
      config.solidity.compilers = foundry.foundryCompilers(
        config.paths.root,
        config.solidity.compilers,
      );
    }
  } catch (error) {
    throw asPluginError(error);
  }
});

extendEnvironment((hre) => Host.install(hre));

extendProvider((provider, config, networkName) => Host.of(config).wrap(provider, networkName));
