const { ethers } = require("hardhat");

const { fuzz, main } = require("./fuzz");

main(async () => {
  const senders = (await ethers.getSigners()).slice(0, 2).map(({ address }) => address);
  const libraries = { Linked: await ethers.deployContract("Linked") };
  const targets = [
    await ethers.deployContract("Constructs", { libraries }),
    await ethers.deployContract("Modern"),
    await ethers.deployContract("Bank"),
  ];
  return fuzz({ targets, measured: ["Constructs", "Modern", "Bank"], calls: 600, senders });
});
