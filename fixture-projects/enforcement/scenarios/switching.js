// Runs under hardhat.switching.js. It starts on the network "remote", and "other" is a second one.
const hre = require("hardhat");

const { credible, expect } = require("../../host");
const { rejection } = require("../test/support");

describe("after hre.switchNetwork", () => {
  const deploy = async () => (await hre.ethers.deployContract("Counter")).waitForDeployment();
  const guard = (adopter) => credible.register({ adopter, assertion: "AtMost", args: [100] });

  for (const name of ["hardhat", "other"]) {
    it(`hre.ethers is guarded on "${name}", also after switching away and back`, async () => {
      await hre.switchNetwork(name);
      const counter = await deploy();
      await guard(counter);
      await expect(counter.set(101)).to.be.revertedWith("Too high");
      await hre.switchNetwork("remote");
      expect(await credible.list()).to.deep.equal([]);
      await hre.switchNetwork(name);
      const again = await hre.ethers.getContractAt("Counter", counter.target);
      await expect(again.set(101)).to.be.revertedWith("Too high");
      expect(await again.value()).to.equal(0n);
    });
  }

  it("register fails if hre.ethers sends through another provider", async () => {
    await hre.switchNetwork("hardhat");
    const counter = await deploy();
    const { provider } = hre.ethers;
    await hre.switchNetwork("remote");
    hre.ethers.provider = provider;
    expect((await rejection(guard(counter))).message).to.include(
      "hre.ethers does not send through",
    );
  });
});
