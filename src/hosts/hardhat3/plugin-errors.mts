import { HardhatPluginError } from "hardhat/plugins";

import { CredibleError } from "../../errors.js";

/**
 * Hardhat prints a plugin's error as a message, and any other as a crash. The causes are left out,
 * since a network's may hold its URL.
 */
export async function withPluginErrors<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof CredibleError)) throw error;
    throw new HardhatPluginError("hardhat-credible", error.message);
  }
}
