require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");

const { version } = require("../npm-solc");

// Without the optimizer: that is the worst case for code size and for gas, and the quickest to compile.
module.exports = {
  solidity: { version, settings: { evmVersion: "cancun" } },
  credible: { strict: true },
  mocha: { timeout: 600_000 },
};
