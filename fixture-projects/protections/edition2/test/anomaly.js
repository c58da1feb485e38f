const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, refused, rejected, step } = require("../../verdicts");

const { ZeroAddress } = ethers;
const COMPOSITE = "AnomalyCompositeAssertion";
const IMPLEMENTATION_SLOT = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
const ADMIN_SLOT = "0xb53127684a568b3173ae13b9f8a6016e243e63b6e8ee1178d6a717850b5d6103";
const NO_TESTS = { useDrain: false, useUpgrade: false, useAccounting: false, useOracle: false };

const word = (value) => ethers.toBeHex(value, 32);
const [OWNER_SLOT, PRICE_SLOT, EXTRA_SLOT] = [5, 6, 9].map(word);

describe("the anomaly-gated protections", () => {
  let user, asset, vault, proxy, sequence, config;

  const protect = (assertion, changes = {}) =>
    credible.register({ adopter: vault, assertion, args: [{ ...config, ...changes }] });
  const send = (...steps) => sequence.run([step(vault, "totalSupply"), ...steps]);
  const write = (slot, value = 1) => step(proxy, "write", slot, word(value));
  /** Takes tokens out and leaves the share price as it was. */
  const drain = (amount) => [
    step(vault, "sweep", user.address, amount),
    step(vault, "setPhantomAssets", amount),
  ];

  /** For each test: the least damage that it finds, and the most that it does not. */
  const DAMAGE = {
    Outflow: [() => drain(2500), () => drain(2499)],
    Upgrade: [() => [write(IMPLEMENTATION_SLOT)], () => [write(word(7))]],
    Accounting: [
      () => [step(vault, "setPhantomAssets", 101)],
      () => [step(vault, "setPhantomAssets", 100)],
    ],
    Oracle: [() => [write(PRICE_SLOT, 949)], () => [write(PRICE_SLOT, 950)]],
  };

  before(async () => {
    [user] = await ethers.getSigners();
    asset = await ethers.deployContract("Asset");
    vault = await ethers.deployContract("FaultyVault", [asset]);
    proxy = await ethers.deployContract("SlotWriter");
    sequence = await ethers.deployContract("Sequence");
    await asset.mint(user, 10_000);
    await asset.approve(vault, 10_000);
    await vault.deposit(10_000, user);
    await proxy.write(PRICE_SLOT, word(1000));
    config = {
      target: vault.target,
      sensitivity: 7,
      requireAll: false,
      bareGateBaseline: false,
      useDrain: true,
      outflowTarget: vault.target,
      outflowToken: asset.target,
      outflowFracBps: 2500,
      useUpgrade: true,
      upgradeTarget: proxy.target,
      ownerSlot: OWNER_SLOT,
      useAccounting: true,
      accountingVault: vault.target,
      shareToleranceBps: 100,
      useOracle: true,
      oracle: proxy.target,
      oracleQuery: step(proxy, "read", PRICE_SLOT)[1],
      oracleToleranceBps: 500,
    };
  });
  isolateTests();
  beforeEach(() => credible.setAnomalyLevel(vault, 7));

  for (const [kind, [harmful, harmless]] of Object.entries(DAMAGE)) {
    for (const [assertion, failure] of [
      ["AnomalyMixins", { [`assertAnomalous${kind}`]: [`Anomalous${kind}`] }],
      [COMPOSITE, { assertComposite: ["AnomalousDamage"] }],
    ]) {
      it(`reject a flagged transaction from the bound of the ${kind} test on, in ${assertion}`, async () => {
        await protect(assertion);
        assert.deepEqual(await rejected(send(...harmful()), assertion), failure);
        await accepted(send(...harmless()));
      });
    }
  }

  it("do not run for a transaction that only a looser level flags", async () => {
    await protect(COMPOSITE);
    await credible.setAnomalyLevel(vault, 8);
    assert.equal((await credible.verdict((await send(...drain(10_000))).hash)).status, "skipped");
  });

  it("watch the admin and the owner too, and the target when no other contract is named", async () => {
    await protect(COMPOSITE, {
      ...NO_TESTS,
      useUpgrade: true,
      target: proxy.target,
      upgradeTarget: ZeroAddress,
    });
    await credible.setAnomalyLevel(proxy, 1);
    for (const slot of [ADMIN_SLOT, OWNER_SLOT]) await rejected(send(write(slot)), COMPOSITE);
  });

  it("net an outflow against what came back, and find no drain in a token that cannot be read", async () => {
    await protect(COMPOSITE, { ...NO_TESTS, useDrain: true });
    await protect(COMPOSITE, { ...NO_TESTS, useDrain: true, outflowToken: proxy.target });
    await accepted(send(...drain(2500), step(asset, "mint", vault.target, 1)));
  });

  it("wait for all the enabled tests with requireAll", async () => {
    await protect("CompositeWithExtra", {
      ...NO_TESTS,
      useDrain: true,
      useOracle: true,
      requireAll: true,
    });
    const damage = [drain(5000), [write(PRICE_SLOT)], [write(EXTRA_SLOT)]];
    assert.deepEqual(await rejected(send(...damage.flat()), COMPOSITE), {
      assertComposite: ["AnomalousDamage"],
    });
    for (const spared of damage) {
      const snapshot = await ethers.provider.send("evm_snapshot");
      await accepted(send(...damage.filter((steps) => steps !== spared).flat()));
      await ethers.provider.send("evm_revert", [snapshot]);
    }
  });

  it("reject every flagged transaction as a bare gate, unless a test of the user's is enabled", async () => {
    await protect("CompositeWithExtra", { ...NO_TESTS, bareGateBaseline: true });
    await accepted(send());
    await protect(COMPOSITE, { ...NO_TESTS, bareGateBaseline: true });
    await protect("AnomalyMixins", { bareGateBaseline: true });
    await credible.setAnomalyLevel(vault, 3);
    await assert.rejects(send());
    const failed = (await credible.lastVerdict()).runs.filter(
      ({ outcome }) => outcome === "failed",
    );
    const selector = (signature) => ethers.id(signature).slice(0, 10);
    assert.deepEqual(
      failed.map(({ revertData }) => revertData),
      [selector("AnomalousBareGate()"), selector("AnomalousTransaction(uint8)") + word(3).slice(2)],
    );
  });

  it("refuse settings that could never, or would always, find damage", async () => {
    const misconfigured = [
      { outflowTarget: ZeroAddress },
      { outflowToken: ZeroAddress },
      { outflowFracBps: 0 },
      { outflowFracBps: 10_001 },
      { accountingVault: ZeroAddress },
      { oracle: ZeroAddress },
      { oracleQuery: "0x123456" },
    ];
    for (const assertion of ["AnomalyMixins", COMPOSITE]) {
      await refused(protect(assertion, { target: ZeroAddress }), "ZeroTarget");
      for (const sensitivity of [0, 11])
        await refused(protect(assertion, { sensitivity }), "SensitivityOutOfRange");
      for (const changes of misconfigured)
        await refused(protect(assertion, changes), "HeuristicMisconfigured");
    }
    await refused(protect(COMPOSITE, NO_TESTS), "NoHeuristicEnabled");
  });
});
