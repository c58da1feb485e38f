require("@nomicfoundation/hardhat-ethers");
require("hardhat-credible");

module.exports = {
  solidity: require("../npm-solc"),
  credible: { strict: require("./support/mode").STRICT },
};
