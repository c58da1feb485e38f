require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  mocha: { reporter: require.resolve("./scripts/narrator") },
};
