// The measurements of bench/fuzz.bench.ts, which need a Hardhat process. Prints them as JSON.
const hre = require("hardhat");

const { puzzles } = require("./setups/puzzles");
const vault = require("./setups/vault");

const { credible, ethers, network } = hre;
const SEEDS = Array.from({ length: 20 }, (_, at) => at + 1);
const ROUNDS = 7;

/** For each seed, how long the search took and whether it found a violation. */
async function searches(setup, limit) {
  const results = [];
  for (const seed of SEEDS) {
    const { status, seconds } = await credible.fuzz({ setup, seed, out: false, ...limit });
    results.push({ found: status === "violated", seconds });
  }
  return results;
}

/**
 * Accepted transactions a second, in each round: the fuzzer's, and those of the same call through
 * the hook. The fuzzer's reverted calls take its time but do not count, and the hook is spared
 * ethers.
 */
async function speeds(setup, callOf) {
  const snapshot = await network.provider.send("evm_snapshot");
  const ready = await setup(hre);
  const [sender] = Object.values(ready.senders);
  const { to, data } = await callOf(ready.targets, sender);
  const rounds = [];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const { functions, seconds } = await credible.fuzz({ setup: ready, seed, runs: 6 });
    const accepted = functions.reduce((sum, each) => sum + each.accepted, 0);
    const began = performance.now();
    for (let sent = 0; sent < accepted; sent++)
      await network.provider.send("eth_sendTransaction", [{ from: sender.address, to, data }]);
    rounds.push({
      fuzzer: accepted / seconds,
      hook: accepted / ((performance.now() - began) / 1000),
    });
  }
  await network.provider.send("evm_revert", [snapshot]);
  return rounds;
}

function deposits(hint) {
  return async () => {
    const { targets, senders } = await vault(hre);
    const hints = { deposit: hint };
    for (const name of ["approve", "mint", "redeem", "transfer", "transferFrom", "withdraw"])
      hints[name] = { weight: 0 };
    return { targets: { vault: targets.vault }, senders, hints };
  };
}

const deposit = (targets, sender) =>
  targets.vault.deposit.populateTransaction(ethers.WeiPerEther, sender);
const tick = (targets) => targets.puzzles.tick.populateTransaction();
const check = (contract) => ({
  check: async ({ post }) => !(await post.read(contract, "tripped")),
});

const MEASUREMENTS = {
  lender: () => searches("setups/lender.ts", { time: 30 }),
  tickets: () => searches("setups/tickets.js", { time: 30 }),
  treasury: () => searches("setups/treasury.mjs", { time: 30 }),
  vouchers: () => searches("setups/vouchers.js", { time: 30 }),
  vault: () => searches(vault, { runs: 20 }),
  deposit: () => speeds(deposits({}), deposit),
  hintedDeposit: () =>
    speeds(deposits({ args: ({ from }) => [ethers.WeiPerEther, from] }), deposit),
  counter: () => speeds(puzzles({ tick: {} }), tick),
  checkedCounter: () => speeds(puzzles({ tick: {} }, check), tick),
};

MEASUREMENTS[process.argv[2]]().then((result) => console.log(JSON.stringify(result)));
