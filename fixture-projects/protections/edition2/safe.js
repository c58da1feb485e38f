// A real Safe 1.4.1 behind its proxy, and what its owners and modules send to it.
const { deploy, executeOnSafe, safeArtifact } = require("../../batch/treasuries");
const { ethers } = require("../../host");

const { ZeroAddress } = ethers;

const deploySafeContract = (path, ...args) => deploy(safeArtifact(path), ...args);

/** Two of the first three signers must sign. */
async function setupCall(singleton) {
  const owners = (await ethers.getSigners()).slice(0, 3).map(({ address }) => address);
  const args = [owners, 2, ZeroAddress, "0x", ZeroAddress, ZeroAddress, 0, ZeroAddress];
  return singleton.interface.encodeFunctionData("setup", args);
}

async function deploySafe() {
  const singleton = await deploySafeContract("Safe");
  const safe = singleton.attach((await deploySafeContract("proxies/SafeProxy", singleton)).target);
  await safe.runner.sendTransaction({ to: safe, data: await setupCall(singleton) });
  return { safe, singleton };
}

/** An action: `{ to, value, data, operation }`. */
const raw = (to, data, value = 0) => ({ to: to.target ?? to.address, value, data, operation: 0 });
const call = (contract, method, ...args) =>
  raw(contract, contract.interface.encodeFunctionData(method, args));
const delegated = (action) => ({ ...action, operation: 1 });

function pack(actions) {
  const types = ["uint8", "address", "uint256", "uint256", "bytes"];
  return ethers.concat(
    actions.map(({ operation, to, value, data }) =>
      ethers.solidityPacked(types, [operation, to, value, ethers.dataLength(data), data]),
    ),
  );
}

/** A delegatecall of `multiSend`. */
const batch = (library, ...actions) => delegated(call(library, "multiSend", pack(actions)));

/** Signs an action with two owners' keys, and executes it. */
async function byOwners(safe, action) {
  const { chainId } = await ethers.provider.getNetwork();
  const noRefund = {
    safeTxGas: 0,
    baseGas: 0,
    gasPrice: 0,
    gasToken: ZeroAddress,
    refundReceiver: ZeroAddress,
  };
  return executeOnSafe(safe, { chainId, ...noRefund, ...action });
}

const MODULE_ENTRIES = ["execTransactionFromModule", "execTransactionFromModuleReturnData"];

function byModule(safe, module, { to, value, data, operation }, entry = MODULE_ENTRIES[0]) {
  return safe.connect(module)[entry](to, value, data, operation, { gasLimit: 3_000_000 });
}

module.exports = {
  batch,
  byModule,
  byOwners,
  call,
  delegated,
  deploySafe,
  deploySafeContract,
  MODULE_ENTRIES,
  pack,
  raw,
  setupCall,
};
