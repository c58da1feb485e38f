// Loaded before and after the toolbox in turn, since provider wrappers stack in that order.
if (process.env.CREDIBLE_FIRST) require("hardhat-credible");
require("@nomicfoundation/hardhat-toolbox");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  gasReporter: { enabled: Boolean(process.env.REPORT_GAS), offline: true, noColors: true },
  typechain: { dontOverrideCompile: true },
};
