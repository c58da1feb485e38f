import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";

/** For `credible fuzz`, on the example that `credible init` writes. */
export default async function (hre: HardhatRuntimeEnvironment) {
  const { ethers, credible } = await hre.network.create();
  const vault = await ethers.deployContract("ExampleVault");
  await credible.register({ adopter: vault, assertion: "ExampleVaultAssertion" });
  return { targets: { vault }, senders: (await ethers.getSigners()).slice(0, 2) };
}
