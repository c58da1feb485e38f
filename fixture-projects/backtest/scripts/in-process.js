const { credible, network } = require("hardhat");

async function main() {
  const [from, adopter] = await network.provider.send("eth_accounts");
  // The adopter calls the P-256 precompile, so a replay that lacked it would use other gas.
  await network.provider.send("hardhat_setCode", [adopter, "0x5f5f5f5f6101005afa00"]);
  await credible.register({ adopter, check: () => {} });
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
