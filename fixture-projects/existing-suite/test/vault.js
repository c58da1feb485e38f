const { loadFixture } = require("@nomicfoundation/hardhat-toolbox/network-helpers");
const { expect } = require("chai");
const { ethers } = require("hardhat");

describe("Vault", () => {
  async function funded() {
    const [alice, bob] = await ethers.getSigners();
    const token = await ethers.deployContract("Token");
    const factory = await ethers.deployContract("VaultFactory");
    const { logs } = await (await factory.create(token)).wait();
    const vault = await ethers.getContractAt("Vault", logs.at(-1).args.vault);
    for (const user of [alice, bob]) {
      await token.mint(user, 1000);
      await token.connect(user).approve(vault, 1000);
      await vault.connect(user).deposit(500, user);
    }
    return { token, vault, alice, bob };
  }

  it("takes a deposit", async () => {
    const { vault, alice } = await loadFixture(funded);
    await expect(vault.deposit(100, alice)).to.changeTokenBalance(vault, alice, 100);
  });

  it("lets a holder leave", async () => {
    const { token, vault, alice } = await loadFixture(funded);
    await expect(vault.exit(500)).to.changeTokenBalance(token, alice, 500);
  });

  it("burns all shares of a holder who asks for too many", async () => {
    const { vault, bob } = await loadFixture(funded);
    await vault.connect(bob).exit(900);
    expect(await vault.balanceOf(bob)).to.equal(0);
  });
});
