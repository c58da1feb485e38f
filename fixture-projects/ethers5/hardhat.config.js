require("hardhat-credible");
require("@nomiclabs/hardhat-waffle");

module.exports = { solidity: require("../npm-solc"), mocha: { timeout: 600_000 } };
