const { expect } = require("chai");
const hre = require("hardhat");
require("hardhat-credible/chai");

it("guards the box", async () => {
  const box = await hre.ethers.deployContract("Box");
  await hre.credible.register({ adopter: box, assertion: "OnlyGrows" });
  await expect(box.set(2)).to.passAssertions();
  await expect(box.set(1)).to.be.revertedWith("It shrank");
});
