const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, refused, rejected, step } = require("../../verdicts");

const FUNDS = 1_000_000n;
const WATCH = ["sharePrice", "bounded", "perCall", "preview", "assetFlow", "outflow"];
const SKIM = ["none", "sharesOfUser", "sharesOfOther", "assetsOfVault", "assetsOfUser"];
const OPERATIONS = ["deposit", "mint", "withdraw", "redeem"];

const isExit = (operation) => ["withdraw", "redeem"].includes(operation);
const capitalized = (word) => word[0].toUpperCase() + word.slice(1);

describe("the vault protections of edition 2", () => {
  let user, thief, asset, honest, faulty, skimming, sequence;

  function protect(adopter, watch, changes = {}) {
    const settings = {
      vault: adopter.target,
      asset: asset.target,
      watch: WATCH.indexOf(watch),
      toleranceBps: 50,
      outflowBps: 1000,
      window: 3600,
      ...changes,
    };
    return credible.register({
      adopter,
      assertion: "VaultProtection",
      args: Object.values(settings),
    });
  }
  const operate = (vault, operation, amount = 12_347) =>
    vault[operation](amount, user, ...(isExit(operation) ? [user] : []));
  /** Expects these functions to fail, with these reasons. */
  async function stopped(sending, reasons) {
    const expected = Object.entries(reasons).map(([fn, reason]) => [
      fn,
      ["Error", `ERC4626: ${reason}`],
    ]);
    assert.deepEqual(await rejected(sending, "VaultProtection"), Object.fromEntries(expected));
  }

  before(async () => {
    [user, thief] = await ethers.getSigners();
    asset = await ethers.deployContract("Asset");
    sequence = await ethers.deployContract("Sequence");
    await asset.mint(user, 10n * FUNDS);
    const vaults = [];
    for (const name of ["HonestVault", "FaultyVault", "SkimmingVault"]) {
      const vault = await ethers.deployContract(name, [asset]);
      await asset.approve(vault, ethers.MaxUint256);
      await vault.deposit(FUNDS, user);
      vaults.push(vault);
    }
    [honest, faulty, skimming] = vaults;
  });
  isolateTests();

  for (const operation of OPERATIONS) {
    const fn = `assert${capitalized(operation)}Preview`;

    it(`pass an honest ${operation} at a price that rounds, in under 150,000 gas a run`, async () => {
      await asset.transfer(honest, 333_333);
      for (const watch of WATCH) await protect(honest, watch);
      const runs = await accepted(operate(honest, operation));
      assert.ok(runs.some((run) => run.fn === fn));
      assert.ok(runs.every((run) => run.gasUsed < 150_000n));
    });

    it(`reject a ${operation} that is worse than its preview, or better by too much`, async () => {
      const receives = ["deposit", "redeem"].includes(operation);
      const unit = ["deposit", "withdraw"].includes(operation) ? "shares" : "assets";
      const worse = receives ? 1 : -1;
      await protect(faulty, "preview");
      await faulty.setPreviewError(worse);
      await stopped(operate(faulty, operation), {
        [fn]: `preview${capitalized(operation)} ${receives ? ">" : "<"} actual ${unit}`,
      });
      await faulty.setPreviewError(-2 * worse);
      await stopped(operate(faulty, operation), {
        [fn]: `${operation} preview deviates from actual`,
      });
      await faulty.setPreviewError(-worse);
      await accepted(operate(faulty, operation));
    });

    it(`reject a ${operation} that moves one unit more than it says`, async () => {
      await protect(skimming, "preview");
      const subjects = isExit(operation)
        ? ["owner shares", "supply", "vault assets", "receiver assets"]
        : ["receiver shares", "supply", "asset payment", "payer assets"];
      for (const [at, subject] of subjects.entries()) {
        await skimming.setSkim(at + 1);
        await stopped(operate(skimming, operation), { [fn]: `${operation} ${subject} mismatch` });
      }
    });
  }

  it("expect no change of the vault's assets when it pays itself", async () => {
    await protect(skimming, "preview");
    await accepted(skimming.withdraw(5, skimming, user));
    await skimming.setSkim(SKIM.indexOf("assetsOfVault"));
    await stopped(skimming.withdraw(5, skimming, user), {
      assertWithdrawPreview: "withdraw asset payout mismatch",
    });
  });

  it("find the payer of each of ten deposits in one transaction", async () => {
    await asset.mint(sequence, 100);
    await protect(honest, "preview");
    const deposits = Array(10).fill(step(honest, "deposit", 10, user.address));
    const runs = await accepted(
      sequence.run([step(asset, "approve", honest.target, 100), ...deposits]),
    );
    assert.equal(runs.length, 10);
  });

  it("reject a dilution, over the call and over the transaction", async () => {
    await faulty.setBonusShares(FUNDS / 100n);
    await protect(faulty, "sharePrice");
    await stopped(operate(faulty, "deposit"), {
      assertSharePriceEnvelope: "share price decreased beyond tolerance",
      assertPerCallSharePrice: "call-level share price decreased beyond tolerance",
    });
  });

  it("reject assets that leave by an allowance, with no call to the vault", async () => {
    await faulty.allow(thief);
    await protect(faulty, "sharePrice");
    await accepted(asset.connect(thief).transferFrom(faulty, thief, 5000));
    await stopped(asset.connect(thief).transferFrom(faulty, thief, 5000), {
      assertSharePriceEnvelope: "share price decreased beyond tolerance",
    });
  });

  it("judge the plain ratio, which a mint lowers from 9/5 to 14/8", async () => {
    await honest.redeem(FUNDS, user, user);
    await honest.mint(5, user);
    await asset.transfer(honest, 4);
    await protect(honest, "perCall");
    await stopped(honest.mint(3, user), {
      assertPerCallSharePrice: "call-level share price decreased beyond tolerance",
    });
  });

  it("reject a rise only when bounded, and a loss between operations unless per call", async () => {
    await protect(faulty, "perCall");
    assert.equal(
      (await credible.verdict((await faulty.sweep(thief, FUNDS / 2n)).hash)).status,
      "skipped",
    );
    await protect(faulty, "sharePrice");
    await protect(faulty, "bounded");
    await stopped(faulty.setPhantomAssets(FUNDS), {
      assertSharePriceEnvelopeBounded: "tx-wide share price drift exceeds tolerance",
    });
  });

  it("reject books that leave the tokens, and shares at the zero address", async () => {
    await protect(faulty, "assetFlow");
    await stopped(faulty.setPhantomAssets(1), {
      assertAssetFlowMatchesAccounting: "accounting delta != token flow",
    });
    await faulty.creditZeroAddress();
    await stopped(operate(faulty, "mint"), {
      assertZeroAddressHasNoShares: "zero address holds shares",
    });
  });

  it("trip the breaker above the threshold", async () => {
    await protect(honest, "outflow");
    await operate(honest, "withdraw", FUNDS / 10n);
    await stopped(operate(honest, "withdraw", 1), {
      assertCumulativeOutflow: "cumulative outflow breaker tripped",
    });
  });

  for (const watch of WATCH) {
    it(`reject when the ${watch} protection is set up for another vault or asset`, async () => {
      const reasons = async (vault) =>
        new Set(
          Object.values(await rejected(operate(vault, "withdraw", FUNDS), "VaultProtection")).map(
            ([, reason]) => reason,
          ),
        );
      await protect(honest, watch, { vault: faulty.target });
      assert.deepEqual(
        await reasons(honest),
        new Set(["ERC4626: configured vault is not adopter"]),
      );
      if (watch === "outflow") return;
      await protect(faulty, watch, { asset: honest.target });
      assert.deepEqual(await reasons(faulty), new Set(["ERC4626: asset mismatch"]));
    });
  }

  it("refuse settings that could never reject", async () => {
    for (const [changes, reason] of [
      [{ vault: ethers.ZeroAddress }, "vault zero"],
      [{ asset: ethers.ZeroAddress }, "asset zero"],
      [{ toleranceBps: 10_000 }, "invalid share price tolerance"],
      [{ outflowBps: 10_000 }, "invalid outflow threshold"],
      [{ window: 9 }, "invalid outflow window"],
      [{ window: 2n ** 64n }, "invalid outflow window"],
    ])
      await refused(protect(honest, "sharePrice", changes), `ERC4626: ${reason}`);
  });

  it("allow no deviation at all in MetaMorphoVaultAssertion", async () => {
    await credible.register({
      adopter: faulty,
      assertion: "MetaMorphoVaultAssertion",
      args: [faulty.target, asset.target],
    });
    await accepted(operate(faulty, "deposit"));
    await faulty.setPreviewError(-1);
    await stopped(operate(faulty, "deposit"), {
      assertDepositPreview: "deposit preview deviates from actual",
    });
  });
});
