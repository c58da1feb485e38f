require(process.env.BARE ? "@nomicfoundation/hardhat-ethers" : "@nomicfoundation/hardhat-toolbox");
if (process.env.REQUEST_TIMES) require("./request-times");
if (!process.env.PLAIN) require("hardhat-credible");
if (process.env.EMPTY_EXTENDER) require("hardhat/config").extendProvider((provider) => provider);
if (process.env.REQUESTS_ONLY) require("./requests-only");

module.exports = { solidity: require("../npm-solc"), typechain: { dontOverrideCompile: true } };
