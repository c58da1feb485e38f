require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  networks: { hardhat: { allowUnlimitedContractSize: true } },
  mocha: { timeout: 600_000 },
};
