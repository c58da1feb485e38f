require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  mocha: { timeout: 600_000 },
  networks: { node: { url: process.env.NODE_URL ?? "http://127.0.0.1:1" } },
  credible: JSON.parse(process.env.CREDIBLE ?? "{}"),
};
