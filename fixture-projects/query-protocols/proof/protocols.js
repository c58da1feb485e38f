// Fuzzes real protocols, compiled from source, against the analysis.
const { artifacts, ethers } = require("hardhat");

const { deployAaveV3 } = require("../../aave-v3");
const { fuzz, main } = require("../../query/proof/fuzz");

const { MaxUint256, ZeroAddress, ZeroHash } = ethers;
const SCALE = Number(process.env.QUERY_PROOF ?? 1);
const SENTINEL = ethers.toBeHex(1, 20);

async function behindProxy(name) {
  const implementation = await ethers.deployContract(name);
  const initialize = implementation.interface.encodeFunctionData("initialize");
  const proxy = await ethers.deployContract("ERC1967Proxy", [implementation, initialize]);
  return [implementation.attach(proxy.target), implementation];
}

async function fund(token, users, spender, amount) {
  for (const user of users) {
    await token["mint(address,uint256)"](user, amount);
    await token.connect(user).approve(spender, MaxUint256);
  }
}

async function vault(users, senders) {
  const [asset] = await behindProxy("VotingToken");
  const target = await ethers.deployContract("Vault", [asset]);
  await fund(asset, users, target, 10n ** 24n);
  return fuzz({ targets: [target], measured: ["Vault"], calls: 600 * SCALE, senders });
}

async function governor(users, senders) {
  const [votes] = await behindProxy("VotingToken");
  const dao = await ethers.deployContract("Dao", [votes]);
  for (const user of users) {
    await votes.mint(user, 1000);
    await votes.connect(user).delegate(user);
  }
  const relayed = votes.interface.encodeFunctionData("mint", [senders[0], 1]);
  const proposals = [
    ["setVotingDelay", [2]],
    ["setVotingPeriod", [30]],
    ["setProposalThreshold", [1]],
    ["relay", [votes.target, 0, relayed]],
  ].map(([name, args]) => [[dao.target], [0], [dao.interface.encodeFunctionData(name, args)]]);
  const hashed = proposals.map((proposal) => [...proposal, ethers.id("")]);
  const ids = await Promise.all(hashed.map((proposal) => dao.hashProposal(...proposal)));
  const hints = {
    propose: (pick) => ({ args: [...pick(proposals), ""] }),
    execute: (pick) => ({ args: pick(hashed) }),
    cancel: (pick) => ({ args: pick(hashed) }),
    castVote: (pick) => ({ args: [pick(ids), pick([0, 1, 1, 2])] }),
    castVoteWithReason: (pick) => ({ args: [pick(ids), pick([0, 1, 1, 2]), "why"] }),
    castVoteWithReasonAndParams: (pick) => ({ args: [pick(ids), pick([0, 1, 1, 2]), "", "0x01"] }),
  };
  return fuzz({ targets: [dao], measured: ["Dao"], calls: 3000 * SCALE, senders, hints });
}

async function tokens(_users, senders) {
  const [token, implementation] = await behindProxy("VotingToken");
  const [collectible, collectibleCode] = await behindProxy("Collectible");
  const hints = { upgradeToAndCall: () => ({ args: [implementation.target, "0x"] }) };
  const measured = ["VotingToken", "Collectible"];
  // Safe's proxy can be left without initialization, so that this is fuzzed too.
  const blank = async (contract) =>
    contract.attach((await ethers.deployContract("SafeProxy", [contract])).target);
  const targets = [token, collectible, await blank(implementation), await blank(collectibleCode)];
  return fuzz({ targets, measured, calls: 4500 * SCALE, senders, hints });
}

async function safe(users, senders) {
  const singleton = await ethers.deployContract("Safe");
  const fresh = async () =>
    singleton.attach((await ethers.deployContract("SafeProxy", [singleton])).target);
  const [wallet, blank] = [await fresh(), await fresh()];
  const signer = await ethers.deployContract("SignMessageLib");
  const setup = [
    senders.slice(0, 2),
    1,
    ZeroAddress,
    "0x",
    senders[2],
    ZeroAddress,
    0,
    ZeroAddress,
  ];
  await wallet.setup(...setup);
  await users[0].sendTransaction({ to: wallet, value: 10n ** 18n });
  const own = (name, ...args) => [
    wallet.target,
    0,
    wallet.interface.encodeFunctionData(name, args),
    0,
  ];
  const action = (pick) => {
    const [anyone, previous] = [pick(senders), pick([SENTINEL, ...senders])];
    return pick([
      own("addOwnerWithThreshold", anyone, 1),
      own("removeOwner", previous, anyone, 1),
      own("swapOwner", previous, anyone, pick(senders)),
      own("changeThreshold", 1),
      own("enableModule", anyone),
      own("disableModule", previous, anyone),
      own("setFallbackHandler", anyone),
      own("setGuard", ZeroAddress),
      [anyone, 1, "0x", 0],
      [signer.target, 0, signer.interface.encodeFunctionData("signMessage", ["0x01"]), 1],
    ]);
  };
  const hints = {
    setup: () => ({ args: setup }),
    execTransaction(pick) {
      // An owner who sends the transaction needs no signature but this mark.
      const from = pick(senders);
      const approval = ethers.concat([ethers.zeroPadValue(from, 32), ZeroHash, "0x01"]);
      return { from, args: [...action(pick), 0, 0, 0, ZeroAddress, ZeroAddress, approval] };
    },
    execTransactionFromModule: (pick) => ({ args: action(pick) }),
    execTransactionFromModuleReturnData: (pick) => ({ args: action(pick) }),
  };
  const targets = [wallet, wallet, wallet, blank];
  return fuzz({ targets, measured: ["Safe"], calls: 6000 * SCALE, senders, hints });
}

async function aave(users, senders) {
  const artifact = (path) =>
    artifacts.readArtifactSync(`@aave/core-v3/contracts/${path}.sol:${path.split("/").at(-1)}`);
  const { pool, configurator, addressesProvider, oracle, reserves } = await deployAaveV3(
    users[0],
    undefined,
    artifact,
  );
  const roles = await ethers.getContractAt("ACLManager", await addressesProvider.getACLManager());
  await roles.addBridge(users[0]);
  const borrower = await ethers.deployContract("MockFlashLoanReceiver", [addressesProvider]);
  const simpleBorrower = await ethers.deployContract("MockFlashLoanSimpleReceiver", [
    addressesProvider,
  ]);
  await configurator.updateFlashloanPremiumTotal(9);
  await configurator.updateFlashloanPremiumToProtocol(3000);
  await configurator.setEModeCategory(1, 9000, 9300, 10200, ZeroAddress, "Close");
  const all = Object.values(reserves);
  for (const { token, units } of all) {
    await configurator.setReserveStableRateBorrowing(token, true);
    await configurator.setReserveFlashLoaning(token, true);
    await configurator.setReserveFactor(token, 1000);
    await configurator.setUnbackedMintCap(token, 1_000_000);
    await fund(token, users, pool, units(10_000_000));
    await pool.supply(token, units(100_000), users[0], 0);
  }
  // One user is close to liquidation, and the price moves.
  await pool.connect(users[1]).supply(reserves.WETH.token, reserves.WETH.units(10), users[1], 0);
  await pool
    .connect(users[1])
    .borrow(reserves.USDC.token, reserves.USDC.units(15_000), 2, 0, users[1]);

  const sum = (pick) => {
    const { token, units } = pick(all);
    return [token.target, units(pick([1, 5, 100, 3000]))];
  };
  const forSelf = (make) => (pick) => {
    const from = pick(senders);
    return { from, args: make(pick, from) };
  };
  const asset = (pick) => pick(all).token.target;
  const [weth, usdc] = [reserves.WETH.token.target, reserves.USDC.token.target];
  const supply = forSelf((pick, from) => [...sum(pick), from, 0]);
  const hints = {
    supply,
    deposit: supply,
    mintUnbacked: supply,
    withdraw: forSelf((pick, from) => [...sum(pick), from]),
    borrow: forSelf((pick, from) => [...sum(pick), pick([1, 2]), 0, from]),
    repay: forSelf((pick, from) => [...sum(pick), pick([1, 2]), from]),
    repayWithATokens: (pick) => ({ args: [...sum(pick), pick([1, 2])] }),
    swapBorrowRateMode: (pick) => ({ args: [asset(pick), pick([1, 2])] }),
    liquidationCall: (pick) => ({
      args: [weth, usdc, senders[1], pick([10n ** 9n, MaxUint256]), pick([true, false])],
    }),
    flashLoanSimple: (pick) => ({ args: [simpleBorrower.target, ...sum(pick), "0x", 0] }),
    flashLoan: forSelf((pick, from) => [
      borrower.target,
      ...sum(pick).map((each) => [each]),
      [pick([0, 1, 2])],
      from,
      "0x",
      0,
    ]),
    setAssetPrice: (pick) => ({ args: [weth, pick([1000n, 1700n, 2000n]) * 10n ** 8n] }),
  };
  const targets = [pool, pool, pool, configurator, oracle, ...all.map(({ aToken }) => aToken)];
  return fuzz({
    targets,
    measured: ["Pool"],
    calls: 4500 * SCALE,
    senders,
    addresses: [weth, usdc],
    hints,
  });
}

main(async () => {
  const users = (await ethers.getSigners()).slice(0, 3);
  const senders = users.map(({ address }) => address);
  const protocols = {
    ERC4626: vault,
    Governor: governor,
    "upgradeable tokens": tokens,
    Safe: safe,
    "Aave v3's pool": aave,
  };
  const results = {};
  for (const [name, prove] of Object.entries(protocols))
    results[name] = await prove(users, senders);
  return results;
});
