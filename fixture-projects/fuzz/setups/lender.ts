import type { FuzzSetup } from "hardhat-credible";

export default async function ({ ethers, credible }: any): Promise<FuzzSetup> {
  const [, alice, bob] = await ethers.getSigners();
  const token = await ethers.deployContract("Token");
  const lender = await ethers.deployContract("Lender", [token]);
  await token.mint(lender, ethers.parseEther("1000000"));
  for (const user of [alice, bob]) {
    await token.mint(user, ethers.parseEther("100000"));
    await token.connect(user).approve(lender, ethers.MaxUint256);
  }
  await credible.register({ adopter: lender, assertion: "FairLoans" });
  return { targets: [lender], senders: { alice, bob } };
}
