import type { HardhatRuntimeEnvironmentHooks } from "hardhat/types/hooks";

import { Host } from "../host.mjs";
import { runtimeCredible } from "../runtime-credible.mjs";

export default async (): Promise<Partial<HardhatRuntimeEnvironmentHooks>> => ({
  async created(_context, hre) {
    hre.credible = runtimeCredible(Host.install(hre));
  },
});
