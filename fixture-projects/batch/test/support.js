const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { stripVTControlCharacters } = require("node:util");

const hre = require("hardhat");

const { deployTreasuries } = require("../treasuries");

const PAYEE = "0x1111111111111111111111111111111111111111";
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "batch-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));
let files = 0;

/** A fresh path, which holds the content as JSON if there is any. */
function file(content) {
  const name = path.join(folder, `${files++}.json`);
  if (content) fs.writeFileSync(name, JSON.stringify(content, null, 2));
  return name;
}

const readJson = (name) => JSON.parse(fs.readFileSync(name, "utf8"));

/** An entry of a Transaction Builder file. */
const call = (contract, method, args, value = 0n) => ({
  to: contract.target,
  value: `${value}`,
  data: contract.interface.encodeFunctionData(method, args),
});

const safeFile = (safe, ...transactions) =>
  file({
    version: "1.0",
    chainId: "31337",
    meta: { name: "Mine", createdFromSafeAddress: safe.target },
    transactions,
  });

/** Runs `npx hardhat batch TASK` in this process. */
async function batch(task, args = {}) {
  const { log, error } = console;
  let output = "";
  console.log = console.error = (text) => (output += `${stripVTControlCharacters(text)}\n`);
  try {
    const status = await hre.run({ scope: "batch", task }, args);
    return { status, output };
  } finally {
    Object.assign(console, { log, error });
    process.exitCode = undefined;
  }
}

const withoutAssertions = () => deployTreasuries();

async function withAssertions() {
  const treasuries = await deployTreasuries();
  const [address] = /0x\w{40}/.exec((await batch("deploy")).output);
  const abi = ["error AssertionFailedUint(string, uint256, uint256)"];
  return { ...treasuries, assertions: new hre.ethers.Contract(address, abi) };
}

/** `loadFixture` would keep one fixture's contracts under the next one. */
function starting(fixture, use) {
  let snapshot;
  before(async () => {
    await hre.network.provider.send("hardhat_reset");
    use(await fixture());
  });
  beforeEach(async () => (snapshot = await hre.network.provider.send("evm_snapshot")));
  afterEach(() => hre.network.provider.send("evm_revert", [snapshot]));
}

module.exports = {
  PAYEE,
  batch,
  call,
  file,
  readJson,
  safeFile,
  starting,
  withAssertions,
  withoutAssertions,
};
