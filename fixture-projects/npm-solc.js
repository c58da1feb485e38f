// Compiles with the solc packages from npm, so that no fixture downloads a compiler.
const { subtask } = require("hardhat/config");

const PACKAGES = { "0.8.13": "solc-0.8.13", "0.8.39": "solc" };

subtask("compile:solidity:solc:get-build", async ({ solcVersion }) => ({
  version: solcVersion,
  longVersion: solcVersion,
  compilerPath: require.resolve(`${PACKAGES[solcVersion]}/soljson.js`),
  isSolcJs: true,
}));

/** The `solidity` setting that most fixtures use. */
module.exports = {
  version: "0.8.39",
  settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 } },
};
