require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  mocha: { timeout: 600_000 },
  networks: process.env.NODE_URL ? { node: { url: process.env.NODE_URL } } : {},
  credible: JSON.parse(process.env.CREDIBLE ?? "{}"),
};
