require("hardhat-credible");
const solidity = require("../npm-solc");

const { BACKTEST_PAIR, NODE_URL = "http://127.0.0.1:8545" } = process.env;

module.exports = {
  solidity,
  networks: {
    hardhat: { allowUnlimitedContractSize: true, mining: { mempool: { order: "fifo" } } },
    node: { url: NODE_URL },
  },
  credible: {
    assertions: BACKTEST_PAIR ? [{ adopter: BACKTEST_PAIR, assertion: "PairAssertion" }] : [],
  },
};
