/** Whether an answer to `web3_clientVersion` is Hardhat's or anvil's. */
export function isDevelopmentClient(version: string): boolean {
  return /^(HardhatNetwork|anvil|edr)\//i.test(version);
}
