require("@nomicfoundation/hardhat-toolbox");
require("hardhat-credible");

module.exports = { solidity: require("./npm-solc") };
