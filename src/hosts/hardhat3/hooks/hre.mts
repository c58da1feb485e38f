import type { HardhatRuntimeEnvironmentHooks } from "hardhat/types/hooks";

import { Host } from "../host.mjs";

export default async (): Promise<Partial<HardhatRuntimeEnvironmentHooks>> => ({
  created: async (_context, hre) => Host.install(hre),
});
