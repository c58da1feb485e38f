// A real Safe and a real OpenZeppelin Governor with a timelock, each holding ETH and tokens.
const { ethers, rpc } = require("../host");

const SAFE_ARTIFACTS = "@safe-global/safe-contracts/build/artifacts/contracts";
const CALL_ONLY = "0x9641d764fc13c8B624c04430C7356C1C7C8102e2";
const CALL_ONLY_130 = "0x40A2aCCbd92BCA938b02010E17A5b8929b49130D";
const DELAY = 3600;

const safeArtifact = (path, folder = SAFE_ARTIFACTS) =>
  require(`${folder}/${path}.sol/${path.split("/").pop()}.json`);

const SAFES = {
  "1.4.1": { folder: SAFE_ARTIFACTS, name: "Safe", callOnly: CALL_ONLY },
  "1.3.0": {
    folder: "@gnosis.pm/safe-contracts/build/artifacts/contracts",
    name: "GnosisSafe",
    callOnly: CALL_ONLY_130,
  },
};

async function deploy({ abi, bytecode }, ...args) {
  const [deployer] = await ethers.getSigners();
  return new ethers.ContractFactory(abi, bytecode, deployer).deploy(...args);
}

/** Two of three owners must sign. */
async function deploySafe(version = "1.4.1") {
  const { folder, name, callOnly } = SAFES[version];
  const owners = (await ethers.getSigners()).slice(0, 3);
  const singleton = await deploy(safeArtifact(name, folder));
  const proxy = await deploy(safeArtifact(`proxies/${name}Proxy`, folder), singleton);
  const safe = singleton.attach(proxy.target);
  const nobody = ethers.ZeroAddress;
  await safe.setup(owners, 2, nobody, "0x", nobody, nobody, 0, nobody);
  await rpc(
    "hardhat_setCode",
    callOnly,
    safeArtifact("libraries/MultiSendCallOnly", folder).deployedBytecode,
  );
  return safe;
}

async function deployDao() {
  const [admin] = await ethers.getSigners();
  const artifact = require("@openzeppelin/contracts/build/contracts/TimelockController.json");
  const timelock = await deploy(artifact, DELAY, [admin], [ethers.ZeroAddress], admin);
  const governor = await ethers.deployContract("Dao", [timelock]);
  await timelock.grantRole(await timelock.PROPOSER_ROLE(), governor);
  return { timelock, governor };
}

async function deployTreasuries() {
  const token = await ethers.deployContract("Token");
  const safe = await deploySafe();
  const { timelock, governor } = await deployDao();
  for (const { target } of [safe, timelock]) {
    await token.mint(target, ethers.parseEther("1000"));
    await rpc("hardhat_setBalance", target, ethers.toQuantity(ethers.parseEther("10")));
  }
  return { token, safe, timelock, governor, pool: await ethers.deployContract("Pool") };
}

/** Signs a `multisend` export with two owners' keys, and executes it. */
async function executeOnSafe(safe, file) {
  const fields = {
    to: "address",
    value: "uint256",
    data: "bytes",
    operation: "uint8",
    safeTxGas: "uint256",
    baseGas: "uint256",
    gasPrice: "uint256",
    gasToken: "address",
    refundReceiver: "address",
  };
  const SafeTx = Object.entries({ ...fields, nonce: "uint256" }).map(([name, type]) => ({
    name,
    type,
  }));
  const domain = { chainId: file.chainId, verifyingContract: safe.target };
  const message = { ...file, nonce: await safe.nonce() };
  const signers = (await ethers.getSigners())
    .slice(0, 2)
    .sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1));
  const signatures = await Promise.all(
    signers.map((signer) => signer.signTypedData(domain, { SafeTx }, message)),
  );
  return safe.execTransaction(
    ...Object.keys(fields).map((name) => file[name]),
    ethers.concat(signatures),
    { gasLimit: 3_000_000 },
  );
}

/** An entry's calldata, for the texts that our exports write: a list is JSON, and a bool is a word. */
function calldataOf({ data, contractMethod, contractInputsValues }) {
  if (data || !contractMethod) return data ?? "0x";
  const args = contractMethod.inputs.map(({ name, type }, index) => {
    const text = contractInputsValues[name || index];
    return /^(bool|tuple)|\]$/.test(type) ? JSON.parse(text) : text;
  });
  const abi = new ethers.Interface([{ type: "function", ...contractMethod }]);
  return abi.encodeFunctionData(contractMethod.name, args);
}

/** What the Safe app sends: a lone call as it is, and more as a MultiSendCallOnly delegatecall. */
function safeCallOf(transactions, callOnly = CALL_ONLY) {
  const calls = transactions.map((entry) => ({ ...entry, data: calldataOf(entry) }));
  if (calls.length === 1) return { ...calls[0], operation: 0 };
  const types = ["uint8", "address", "uint256", "uint256", "bytes"];
  const entries = calls.map(({ to, value, data }) =>
    ethers.solidityPacked(types, [0, to, value, ethers.dataLength(data), data]),
  );
  const library = new ethers.Interface(safeArtifact("libraries/MultiSendCallOnly").abi);
  const data = library.encodeFunctionData("multiSend", [ethers.concat(entries)]);
  return { to: callOnly, value: 0, data, operation: 1 };
}

function executeSafeFile(safe, { chainId, transactions }) {
  const free = {
    safeTxGas: 0,
    baseGas: 0,
    gasPrice: 0,
    gasToken: ethers.ZeroAddress,
    refundReceiver: ethers.ZeroAddress,
  };
  return executeOnSafe(safe, { chainId, ...safeCallOf(transactions), ...free });
}

module.exports = {
  CALL_ONLY,
  DELAY,
  SAFES,
  deploy,
  deploySafe,
  deployTreasuries,
  executeOnSafe,
  executeSafeFile,
  safeArtifact,
  safeCallOf,
};
