require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");

const { version } = require("../npm-solc");

// Without the optimizer, which is the quickest to compile.
module.exports = { solidity: { version, settings: { evmVersion: "cancun" } } };
