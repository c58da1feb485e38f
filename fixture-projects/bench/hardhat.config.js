require(process.env.BARE ? "@nomicfoundation/hardhat-ethers" : "@nomicfoundation/hardhat-toolbox");
if (!process.env.PLAIN) require("hardhat-credible");

module.exports = { solidity: require("../npm-solc"), typechain: { dontOverrideCompile: true } };
