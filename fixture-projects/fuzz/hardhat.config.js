require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-viem");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  networks: {
    hardhat: process.env.INITIAL_DATE ? { initialDate: process.env.INITIAL_DATE } : {},
    node: { url: process.env.NODE_URL ?? "http://127.0.0.1:8545" },
  },
};
