const { ethers, credible, rpc } = require("../../host");

/** A counter that may not pass 100, on a chain that is put back after each test. */
function withGuardedCounter() {
  const world = {};
  let snapshot;

  beforeEach(async () => {
    snapshot = await rpc("evm_snapshot");
    world.signers = await ethers.getSigners();
    world.counter = await ethers.deployContract("Counter");
    // anvil answers a send before it has mined it.
    await world.counter.waitForDeployment();
    world.registration = await credible.register({
      adopter: world.counter,
      assertion: "AtMost",
      args: [100],
    });
  });

  afterEach(async () => {
    await rpc("evm_setIntervalMining", 0);
    await rpc("evm_setAutomine", true);
    await rpc("evm_revert", snapshot);
    await credible.setMode("revert");
  });

  return world;
}

/** The error that a promise rejects with. */
function rejection(promise) {
  return promise.then(
    () => Promise.reject(new Error("Expected a rejection")),
    (error) => error,
  );
}

/** What is written to the console while `work` runs. */
async function printed(work) {
  const { log, warn, error } = console;
  const lines = [];
  console.log = console.warn = console.error = (...parts) => lines.push(parts.join(" "));
  try {
    await work();
  } finally {
    Object.assign(console, { log, warn, error });
  }
  return lines.join("\n");
}

let wallets = 0;

/** An account that the chain has not seen, and the same one in every run. */
function freshWallet() {
  return new ethers.Wallet(ethers.id(`wallet ${++wallets}`), ethers.provider);
}

async function fundedWallet() {
  const wallet = freshWallet();
  await rpc("hardhat_setBalance", wallet.address, ethers.toQuantity(ethers.parseEther("100")));
  return wallet;
}

/** What a function of the fixture's Deployer makes, as a counter that can also be a beacon. */
async function made(fn, ...args) {
  const deployer = await ethers.deployContract("Deployer");
  await deployer[fn](...args);
  const abi = [
    "function set(uint256)",
    "function add(uint256)",
    "function value() view returns (uint256)",
    "function upgradeTo(address)",
  ];
  return ethers.getContractAt(abi, await deployer.last());
}

async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 1000) throw new Error("The condition never came true");
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

module.exports = { withGuardedCounter, rejection, printed, freshWallet, fundedWallet, made, until };
