import { HardhatPluginError } from "hardhat/plugins";

import { CredibleError } from "../../errors";

/**
 * Hardhat prints a plugin's error as a message, and any other as a crash. The causes are left out:
 * on CI it would print them whole, and a network's may hold its URL.
 */
export function asPluginError(error: unknown): unknown {
  return error instanceof CredibleError
    ? new HardhatPluginError("hardhat-credible", error.message)
    : error;
}

export async function withPluginErrors<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw asPluginError(error);
  }
}
