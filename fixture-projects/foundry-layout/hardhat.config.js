require("hardhat-credible");

const { version } = require("../npm-solc");

module.exports = {
  solidity: { version, settings: { evmVersion: "osaka" } },
  paths: { sources: "src" },
  // The tests that need another set-up pass it as JSON.
  ...JSON.parse(process.env.FIXTURE_CONFIG ?? "{}"),
};
