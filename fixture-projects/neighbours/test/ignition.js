const { buildModule } = require("@nomicfoundation/hardhat-ignition/modules");
const { expect } = require("chai");
const { ethers, credible, ignition } = require("hardhat");

describe("Ignition", () => {
  it("deploys and calls through the guard, and stops at a violation", async () => {
    const { box } = await ignition.deploy(buildModule("Box", (m) => ({ box: m.contract("Box") })));
    await credible.register({ adopter: box, assertion: "OnlyGrows" });
    const setting = (value) =>
      buildModule(`Set${value}`, (m) => {
        m.call(m.contractAt("Box", box.target), "set", [value]);
        return {};
      });

    await ignition.deploy(setting(5));
    expect((await credible.lastVerdict()).status).to.equal("passed");
    await expect(ignition.deploy(setting(4))).to.be.rejectedWith("It shrank");
    expect(await (await ethers.getContractAt("Box", box)).value()).to.equal(5n);
  });
});
