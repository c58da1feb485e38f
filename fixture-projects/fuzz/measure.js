// The measurements of the fuzzer's benchmarks that need a Hardhat process. Prints them as JSON.
const assert = require("node:assert");

const hre = require("hardhat");

const exploitable = require("./setups/exploitable");
const { puzzles } = require("./setups/puzzles");
const vault = require("./setups/vault");

const { credible, ethers, network } = hre;
const SEEDS = Array.from({ length: Number(process.env.FUZZ_SEEDS ?? 20) }, (_, at) => at + 1);
const ROUNDS = 13;

/** For each seed, how long the search took and whether it found a violation. */
async function searches(setup, limit) {
  const results = [];
  for (const seed of SEEDS) {
    const { status, seconds, transactions } = await credible.fuzz({
      setup,
      seed,
      out: false,
      ...limit,
    });
    results.push({ found: status === "violated", seconds, transactions });
  }
  return results;
}

/**
 * Transactions a second, in each round: the fuzzer's, and the hook's for as many accepted and
 * reverted calls of the same function. The hook is spared ethers, but for the read that a hint makes.
 */
async function speeds(setup, callOf, read) {
  const ready = await setup(hre);
  const [sender] = Object.values(ready.senders);
  const send = async (call) => {
    await read?.(ready.targets, sender.address);
    return network.provider.send("eth_sendTransaction", [call]);
  };
  const good = await callOf(ready.targets, sender, ethers.WeiPerEther);
  const bad = await callOf(ready.targets, sender, 2n ** 128n);
  const rounds = [];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const { functions, transactions, seconds } = await credible.fuzz({
      setup: ready,
      seed,
      runs: 8,
      // An attack holds several calls, which the hook's side would not repeat.
      attackers: false,
    });
    const began = performance.now();
    for (let sent = 0; sent < functions[0].accepted; sent++) await send(good);
    for (let sent = 0; sent < functions[0].reverted; sent++) await assert.rejects(send(bad));
    const hookSeconds = (performance.now() - began) / 1000;
    rounds.push({ fuzzer: transactions / seconds, hook: transactions / hookSeconds });
  }
  return rounds;
}

function deposits(hintFor) {
  return async () => {
    const { targets, senders } = await vault(hre);
    const hints = { deposit: hintFor(targets) };
    for (const name of ["approve", "mint", "redeem", "transfer", "transferFrom", "withdraw"])
      hints[name] = { weight: 0 };
    return { targets: { vault: targets.vault }, senders, hints };
  };
}

async function deposit({ vault }, sender, amount) {
  return { from: sender.address, ...(await vault.deposit.populateTransaction(amount, sender)) };
}

async function tick({ puzzles }, sender) {
  return { from: sender.address, value: "0x1", ...(await puzzles.tick.populateTransaction()) };
}

const check = (contract) => ({
  check: async ({ post }) => !(await post.read(contract, "tripped")),
});

const readingCheck = (contract) => ({ check: async () => !(await contract.tripped()) });

const room = ({ vault }, from) => vault.maxDeposit(from);
const oneEther = { args: ({ from }) => [ethers.WeiPerEther, from] };
const oneEtherIfRoom = (targets) => ({
  ...oneEther,
  precondition: async ({ from }) => (await room(targets, from)) >= ethers.WeiPerEther,
});

const MEASUREMENTS = {
  ...Object.fromEntries(
    Object.entries(exploitable).map(([name, setup]) => [name, () => searches(setup, { time: 30 })]),
  ),
  lender: () => searches("setups/lender.ts", { time: 30 }),
  tickets: () => searches("setups/tickets.js", { time: 30 }),
  treasury: () => searches("setups/treasury.mjs", { time: 30 }),
  vouchers: () => searches("setups/vouchers.js", { time: 30 }),
  vault: () => searches(vault, { runs: 50 }),
  deposit: () =>
    speeds(
      deposits(() => ({})),
      deposit,
    ),
  hintedDeposit: () =>
    speeds(
      deposits(() => oneEther),
      deposit,
    ),
  readingDeposit: () => speeds(deposits(oneEtherIfRoom), deposit, room),
  counter: () => speeds(puzzles({ tick: {} }), tick),
  checkedCounter: () => speeds(puzzles({ tick: {} }, check), tick),
  readingCounter: () => speeds(puzzles({ tick: {} }, readingCheck), tick),
};

MEASUREMENTS[process.argv[2]]().then((result) => console.log(JSON.stringify(result)));
