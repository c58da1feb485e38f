require("@nomicfoundation/hardhat-ethers");
require("@nomicfoundation/hardhat-chai-matchers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  credible: { assertions: require("./configured") },
};
