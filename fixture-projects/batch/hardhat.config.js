require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("hardhat-credible");
const solidity = require("../npm-solc");

module.exports = {
  // Optimizing the Governor would double the time that it takes to compile.
  solidity: { ...solidity, settings: { evmVersion: "cancun" } },
  networks: {
    hardhat: { allowUnlimitedContractSize: true },
    node: { url: process.env.NODE_URL ?? "http://127.0.0.1:8545", timeout: 600_000 },
  },
  mocha: { timeout: 600_000 },
};
