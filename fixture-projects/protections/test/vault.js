const assert = require("node:assert/strict");

const { credible, ethers, helpers } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { accepted, rejected, step } = require("../verdicts");

const HOUR = 3600;
const FUNDS = 1_000_000n;
const [LEGACY, RESHIRAM] = [0, 1];

describe("the vault protections", () => {
  let user, thief, asset, honest, faulty, sequence;

  const protect = (vault) =>
    credible.register({
      adopter: vault,
      assertion: "VaultProtection",
      args: [vault.target, asset.target],
    });
  const protectPrice = (vault, toleranceBps, spec = RESHIRAM) =>
    credible.register({
      adopter: vault,
      assertion: "SharePriceOnly",
      args: [vault.target, toleranceBps, spec],
    });
  const failures = (sending) => rejected(sending, "VaultProtection");
  const operate = (vault, operation, amount) =>
    vault[operation](amount, user, ...(["withdraw", "redeem"].includes(operation) ? [user] : []));

  before(async () => {
    [user, thief] = await ethers.getSigners();
    asset = await ethers.deployContract("Asset");
    honest = await ethers.deployContract("HonestVault", [asset]);
    faulty = await ethers.deployContract("FaultyVault", [asset]);
    sequence = await ethers.deployContract("Sequence");
    await asset.mint(user, 10n * FUNDS);
    for (const vault of [honest, faulty]) {
      await asset.approve(vault, ethers.MaxUint256);
      await vault.deposit(FUNDS, user);
    }
  });
  isolateTests();

  describe("on OpenZeppelin's ERC4626", () => {
    const entry = ["assertZeroAddressHasNoShares"];
    for (const [operation, own] of Object.entries({
      deposit: ["assertDepositPreview", ...entry],
      mint: ["assertMintPreview", ...entry],
      withdraw: ["assertWithdrawPreview"],
      redeem: ["assertRedeemPreview"],
    })) {
      it(`pass an honest ${operation} at a price that rounds, in under 100,000 gas a run`, async () => {
        await protect(honest);
        await accepted(asset.transfer(honest, 333_333));
        const runs = await accepted(operate(honest, operation, 12_347));
        assert.ok(runs.every((run) => run.gasUsed < 100_000n));
        assert.deepEqual(
          runs.map((run) => run.fn).sort(),
          [
            "assertAssetFlowMatchesAccounting",
            "assertPerCallSharePrice",
            "assertSharePriceEnvelope",
            ...own,
          ].sort(),
        );
      });
    }

    it("pass the last redemption and the first deposit, which have no price to compare", async () => {
      await protectPrice(honest, 0);
      await accepted(honest.redeem(FUNDS, user, user));
      await accepted(honest.deposit(5, user));
    });

    it("pass a mint that lowers the plain ratio from 9/5 to 14/8 by way of the virtual share", async () => {
      await honest.redeem(FUNDS, user, user);
      await honest.mint(5, user);
      await asset.transfer(honest, 4);
      await protectPrice(honest, 0);
      await accepted(honest.mint(3, user));
      assert.equal(await honest.totalAssets(), 14n);
    });

    it("pass yield that arrives in the same transaction as a deposit", async () => {
      await protect(honest);
      await accepted(
        sequence.run([
          step(asset, "mint", honest.target, FUNDS),
          step(asset, "mint", sequence.target, 1000),
          step(asset, "approve", honest.target, 1000),
          step(honest, "deposit", 1000, user.address),
        ]),
      );
    });
  });

  describe("the share price", () => {
    it("may fall by the tolerance, and no further", async () => {
      await protect(faulty);
      assert.deepEqual(await failures(faulty.sweep(thief, 5001)), {
        assertSharePriceEnvelope: ["ERC4626SharePriceFell", FUNDS, FUNDS, FUNDS - 5001n, FUNDS],
      });
      await accepted(faulty.sweep(thief, 5000));
    });

    it("stops a deposit that mints shares for nothing", async () => {
      await faulty.setBonusShares(100_000);
      await protect(faulty);
      const fell = ["ERC4626SharePriceFell", FUNDS, FUNDS, FUNDS + 10n, FUNDS + 100_010n];
      assert.deepEqual(await failures(faulty.deposit(10, user)), {
        assertSharePriceEnvelope: fell,
        assertPerCallSharePrice: fell,
      });
    });

    it("stops that deposit even when the transaction then restores the price", async () => {
      await faulty.setBonusShares(100_000);
      await protect(faulty);
      const diluteAndRepair = sequence.run([
        step(faulty, "deposit", 0, user.address),
        step(asset, "mint", faulty.target, 100_000),
      ]);
      assert.deepEqual(Object.keys(await failures(diluteAndRepair)), ["assertPerCallSharePrice"]);
    });

    it("stops a theft by allowance, which never calls the vault", async () => {
      await faulty.allow(thief);
      await protect(faulty);
      const theft = asset.connect(thief).transferFrom(faulty, thief, 50_000);
      assert.deepEqual(Object.keys(await failures(theft)), ["assertSharePriceEnvelope"]);
    });

    it("refuses a tolerance above 100%", () =>
      assert.rejects(protectPrice(honest, 10_001), /ERC4626ToleranceTooHigh/));

    it("refuses a constructor that names another spec", () =>
      assert.rejects(protectPrice(honest, 50, LEGACY), /override _assertionSpec\(\)/));
  });

  describe("a preview", () => {
    // `generous` is the sign of an error by which the preview promises the caller too much.
    for (const [operation, fn, generous] of [
      ["deposit", "assertDepositPreview", 1n],
      ["mint", "assertMintPreview", -1n],
      ["withdraw", "assertWithdrawPreview", -1n],
      ["redeem", "assertRedeemPreview", 1n],
    ]) {
      it(`of ${operation} may promise one unit too little, but not two, and never too much`, async () => {
        await protect(faulty);
        const { selector } = faulty.interface.getFunction(operation);
        for (const error of [generous, -2n * generous]) {
          await faulty.setPreviewError(error);
          assert.deepEqual(await failures(operate(faulty, operation, 1000)), {
            [fn]: ["ERC4626PreviewMismatch", selector, 1000n + error, 1000n],
          });
        }
        await faulty.setPreviewError(-generous);
        await accepted(operate(faulty, operation, 1000));
      });
    }
  });

  describe("the asset flow", () => {
    it("stops books that rise or fall with no transfer", async () => {
      await faulty.setPhantomAssets(10);
      await protect(faulty);
      for (const phantom of [11n, 9n]) {
        assert.deepEqual(await failures(faulty.setPhantomAssets(phantom)), {
          assertAssetFlowMatchesAccounting: [
            "ERC4626AssetFlowMismatch",
            FUNDS + 10n,
            FUNDS + phantom,
            0n,
          ],
        });
      }
    });

    it("stops a transfer that the books hide", async () => {
      await protect(faulty);
      const hidden = sequence.run([
        step(faulty, "sweep", thief.address, 700),
        step(faulty, "setPhantomAssets", 700),
      ]);
      assert.deepEqual(await failures(hidden), {
        assertAssetFlowMatchesAccounting: ["ERC4626AssetFlowMismatch", FUNDS, FUNDS, -700n],
      });
    });

    it("stops a deposit or mint that leaves shares with the zero address", async () => {
      await faulty.creditZeroAddress();
      await protect(faulty);
      for (const operation of ["deposit", "mint"]) {
        assert.deepEqual(await failures(operate(faulty, operation, 10)), {
          assertZeroAddressHasNoShares: ["ERC4626ZeroAddressHoldsShares", 1n],
        });
      }
    });
  });

  describe("the outflow breaker", () => {
    const breach = (net, balance = FUNDS) => ({
      assertCumulativeOutflow: ["ERC4626OutflowLimitExceeded", net, balance, 1000n],
    });

    it("stops a drain that is split over several transactions and hours", async () => {
      await protect(honest);
      for (let i = 0; i < 4; i++) {
        await accepted(operate(honest, "withdraw", 25_000));
        await helpers.time.increase(5 * HOUR);
      }
      assert.deepEqual(await failures(operate(honest, "withdraw", 1)), breach(100_001n));
    });

    it("stops a faulty vault that leaks within the price tolerance each time", async () => {
      await protect(faulty);
      for (let i = 0; i < 25; i++) await accepted(faulty.sweep(thief, 4000));
      assert.deepEqual(await failures(faulty.sweep(thief, 4000)), breach(104_000n));
    });

    it("lets deposits make room", async () => {
      await protect(honest);
      await accepted(operate(honest, "withdraw", 100_000));
      await accepted(operate(honest, "deposit", 30_000));
      await accepted(operate(honest, "withdraw", 30_000));
      assert.deepEqual(await failures(operate(honest, "withdraw", 1)), breach(100_001n));
    });

    it("opens again after the window, against the balance that is left", async () => {
      await protect(honest);
      await accepted(operate(honest, "withdraw", 100_000));
      await helpers.time.increase(25 * HOUR);
      assert.deepEqual(
        await failures(operate(honest, "withdraw", 90_001)),
        breach(90_001n, 900_000n),
      );
      await accepted(operate(honest, "withdraw", 90_000));
    });

    it("refuses to register without a declared asset", () =>
      assert.rejects(
        credible.register({
          adopter: honest,
          assertion: "VaultProtection",
          args: [honest.target, ethers.ZeroAddress],
        }),
        /override _declaredAsset\(\)/,
      ));
  });
});
