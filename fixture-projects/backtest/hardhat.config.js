const fs = require("node:fs");

require("hardhat-credible");
const solidity = require("../npm-solc");

const { BACKTEST_PAIR, BACKTEST_VAULT, BACKTEST_PEAK_MEMORY_FILE, NODE_URL } = process.env;

const assertions = [];
if (BACKTEST_PAIR) assertions.push({ adopter: BACKTEST_PAIR, assertion: "PairAssertion" });
if (BACKTEST_VAULT) {
  const [adopter, dial] = BACKTEST_VAULT.split(",");
  assertions.push({ adopter, assertion: "VaultAssertion", args: [dial], fn: "sharePriceHolds" });
}

if (BACKTEST_PEAK_MEMORY_FILE) {
  process.on("exit", () =>
    fs.writeFileSync(BACKTEST_PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS)),
  );
}

module.exports = {
  solidity,
  networks: {
    hardhat: {
      allowUnlimitedContractSize: true,
      mining: { mempool: { order: "fifo" } },
      ...(process.env.BACKTEST_RIP7212 && { hardfork: "prague", enableRip7212: true }),
    },
    node: { url: NODE_URL ?? "http://127.0.0.1:8545" },
  },
  credible: { assertions },
};
