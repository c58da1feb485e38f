import "hardhat/types/config";
import "hardhat/types/runtime";

import type { Credible, CredibleConfig, CredibleUserConfig } from "../../api/types";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    credible?: CredibleUserConfig;
  }

  interface HardhatConfig {
    credible: CredibleConfig;
  }
}

declare module "hardhat/types/runtime" {
  interface HardhatRuntimeEnvironment {
    credible: Credible;
  }
}
