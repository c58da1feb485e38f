require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("@nomicfoundation/hardhat-viem");
require("hardhat-credible");

// The tests that need another set-up pass it as JSON.
module.exports = {
  solidity: require("../npm-solc"),
  // A loaded machine must not fail a test.
  mocha: { timeout: 600_000 },
  ...JSON.parse(process.env.FIXTURE_CONFIG ?? "{}"),
};
