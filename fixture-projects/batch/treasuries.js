// A real Safe 1.4.1 and a real OpenZeppelin Governor with a timelock, each holding ETH and tokens.
const { ethers, rpc } = require("../host");

const SAFE_ARTIFACTS = "@safe-global/safe-contracts/build/artifacts/contracts";
const CALL_ONLY = "0x9641d764fc13c8B624c04430C7356C1C7C8102e2";
const DELAY = 3600;

const safeArtifact = (path) =>
  require(`${SAFE_ARTIFACTS}/${path}.sol/${path.split("/").pop()}.json`);

async function deploy({ abi, bytecode }, ...args) {
  const [deployer] = await ethers.getSigners();
  return new ethers.ContractFactory(abi, bytecode, deployer).deploy(...args);
}

/** Two of three owners must sign. */
async function deploySafe() {
  const owners = (await ethers.getSigners()).slice(0, 3);
  const singleton = await deploy(safeArtifact("Safe"));
  const proxy = await deploy(safeArtifact("proxies/SafeProxy"), singleton);
  const safe = singleton.attach(proxy.target);
  const nobody = ethers.ZeroAddress;
  await safe.setup(owners, 2, nobody, "0x", nobody, nobody, 0, nobody);
  await rpc(
    "hardhat_setCode",
    CALL_ONLY,
    safeArtifact("libraries/MultiSendCallOnly").deployedBytecode,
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

/** Executes a Transaction Builder file as the Safe app does: as one MultiSendCallOnly delegatecall. */
function executeSafeFile(safe, { chainId, transactions }) {
  const types = ["uint8", "address", "uint256", "uint256", "bytes"];
  const entries = transactions.map(({ to, value, data }) =>
    ethers.solidityPacked(types, [0, to, value, ethers.dataLength(data ?? "0x"), data ?? "0x"]),
  );
  const library = new ethers.Interface(safeArtifact("libraries/MultiSendCallOnly").abi);
  const data = library.encodeFunctionData("multiSend", [ethers.concat(entries)]);
  const free = {
    safeTxGas: 0,
    baseGas: 0,
    gasPrice: 0,
    gasToken: ethers.ZeroAddress,
    refundReceiver: ethers.ZeroAddress,
  };
  return executeOnSafe(safe, { chainId, to: CALL_ONLY, value: 0, data, operation: 1, ...free });
}

module.exports = {
  CALL_ONLY,
  DELAY,
  deploy,
  deployTreasuries,
  executeOnSafe,
  executeSafeFile,
  safeArtifact,
};
