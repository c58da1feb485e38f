const { loadFixture } = require("@nomicfoundation/hardhat-toolbox/network-helpers");
const { expect } = require("chai");
const { ethers, credible } = require("hardhat");

describe("a guarded box", () => {
  async function guardedBox() {
    const box = await ethers.deployContract("Box");
    await credible.register({ adopter: box, assertion: "OnlyGrows" });
    await box.set(5);
    return box;
  }

  it("grows", async () => {
    const box = await loadFixture(guardedBox);
    expect((await credible.verdict(await box.set(6))).status).to.equal("passed");
  });

  it("does not shrink", async () => {
    const box = await loadFixture(guardedBox);
    await expect(box.set(4)).to.be.revertedWith("It shrank");
    expect(await box.value()).to.equal(5n);
  });
});
