const { credible, network } = require("hardhat");

async function main() {
  const [from, adopter] = await network.provider.send("eth_accounts");
  for (const value of ["0x1", "0x100"]) {
    await network.provider.send("eth_sendTransaction", [{ from, to: adopter, value }]);
  }
  const { transactions } = await credible.backtest({
    adopter,
    check: async ({ pre, post }) =>
      (await post.balance(adopter)) - (await pre.balance(adopter)) < 9n,
    fromBlock: 0,
    toBlock: "latest",
    cache: false,
  });
  console.log(transactions.map(({ result }) => result).join(" "));
}

main();
