// The contracts and accounts that every test starts with.
const { concat, dataLength, toBeHex } = require("ethers");

const { ethers } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { PLAY, addressOf, encode } = require("./script");

/** Filled in before the first test. `adopter`, `router` and `other` are actors that hold `ENDOWMENT` wei each. */
const chain = {};
const ENDOWMENT = 1000n;
const GAS = 5_000_000n;

async function deployAll() {
  [chain.user] = await ethers.getSigners();
  for (const name of ["adopter", "router", "other"]) {
    chain[name] = await ethers.deployContract("Actor", ["0x"], { value: ENDOWMENT });
  }
  const singles = {
    token: "Token",
    otherToken: "Token",
    gauge: "Gauge",
    library: "Library",
    filler: "StoreFiller",
  };
  for (const [name, contract] of Object.entries(singles))
    chain[name] = await ethers.deployContract(contract);
  chain.Actor = await ethers.getContractFactory("Actor");
  chain.Probe = await ethers.getContractFactory("Probe");
  chain.ph = await ethers.getContractAt("PhEvm", "0x4461812e00718ff8D80929E3bF595AEaaa7b881E");
  chain.recorder = await ethers.getContractAt(
    "TriggerRecorder",
    "0x55BB9AD8Dc1EE06D47279fC2B23Cd755B7f2d326",
  );
}

/** The plugin prints what a run logs, and a probe logs a line of hex for each step. */
function hideReports() {
  const { log } = console;
  before(() => {
    console.log = (line, ...rest) => /^0x[0-9a-f]+$/.test(line) || log(line, ...rest);
  });
  after(() => {
    console.log = log;
  });
}

let deployed;

/** `describe`, with the chain in place and put back after each test. */
function describeOnChain(title, body) {
  describe(title, () => {
    before(() => (deployed ??= deployAll()));
    isolateTests();
    hideReports();
    body();
  });
}

/** A transaction in which an actor plays a script. */
function transaction(to, steps = [], { selector = PLAY, ...fields } = {}) {
  const data = concat([selector, encode(steps)]);
  return { from: chain.user.address, to: addressOf(to), data, gasLimit: GAS, ...fields };
}

/** The creation code of an actor whose constructor plays a script. */
const actorCode = (steps = []) =>
  concat([chain.Actor.bytecode, chain.Actor.interface.encodeDeploy([encode(steps)])]);

/** Creation code that deploys `runtime`, which is under 256 bytes, as it is. */
const deploying = (runtime) =>
  concat(["0x60", toBeHex(dataLength(runtime), 1), "0x8060095f395ff3", runtime]);

module.exports = { chain, describeOnChain, transaction, actorCode, deploying, ENDOWMENT, GAS };
