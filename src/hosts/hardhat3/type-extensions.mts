import "hardhat/types/config";
import "hardhat/types/hre";
import "hardhat/types/network";

import type { CredibleConfig, CredibleUserConfig } from "../../api/types.js";
import type { ConnectionCredible, RuntimeCredible } from "./types.mjs";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    credible?: CredibleUserConfig;
  }

  interface HardhatConfig {
    credible: CredibleConfig;
  }
}

declare module "hardhat/types/hre" {
  interface HardhatRuntimeEnvironment {
    credible: RuntimeCredible;
  }
}

declare module "hardhat/types/network" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars, @typescript-eslint/no-redundant-type-constituents -- must repeat Hardhat's parameters
  interface NetworkConnection<ChainTypeT extends ChainType | string = DefaultChainType> {
    credible: ConnectionCredible;
  }
}
