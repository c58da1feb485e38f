import { expect } from "chai";
import hre from "hardhat";
import { AssertionViolationError, type Verdict } from "hardhat-credible";
import "hardhat-credible/chai";

it("guards the box", async () => {
  const box = await hre.ethers.deployContract("Box");
  const assertion = await hre.ethers.getContractFactory("OnlyGrows");
  await hre.credible.register({ adopter: box, assertion });

  const verdict: Verdict | undefined = await hre.credible.verdict(await box.set(2));
  expect(verdict?.runs[0].gasLimit).to.equal(100_000n);
  await expect(box.set(1)).to.be.rejectedWith(AssertionViolationError);
  await expect(box.set(1)).to.violate("OnlyGrows").withReason("It shrank");

  // @ts-expect-error The types know the modes.
  await expect(hre.credible.setMode("off")).to.be.rejected;
});
