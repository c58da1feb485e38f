require("hardhat-credible");
require("@nomicfoundation/hardhat-toolbox");

module.exports = {
  solidity: require("../npm-solc"),
  credible: {
    assertions: [{ every: "Vault", assertion: "SharesKeepTheirValue" }],
  },
};
