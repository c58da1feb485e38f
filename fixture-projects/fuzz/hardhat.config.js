require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-viem");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  networks: {
    // Which numbers a search takes for timestamps depends on the date.
    hardhat: { initialDate: process.env.INITIAL_DATE ?? "2026-01-01" },
    node: { url: process.env.NODE_URL ?? "http://127.0.0.1:8545" },
  },
};
