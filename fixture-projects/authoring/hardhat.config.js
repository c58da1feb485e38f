require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("@nomicfoundation/hardhat-viem");
require("hardhat-credible");

// The tests that need another set-up pass it as JSON.
module.exports = {
  solidity: require("../npm-solc"),
  ...JSON.parse(process.env.FIXTURE_CONFIG ?? "{}"),
};
