require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("@nomicfoundation/hardhat-viem");
require("hardhat-credible");

const solidity = require("../npm-solc");

// The tests that need another set-up pass it as JSON.
const overrides = JSON.parse(process.env.FIXTURE_CONFIG ?? "{}");

module.exports = {
  solidity: { ...solidity, settings: { ...solidity.settings, evmVersion: "shanghai" } },
  ...overrides,
};
