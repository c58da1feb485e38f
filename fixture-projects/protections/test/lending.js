const assert = require("node:assert/strict");

const { deployAaveV3, TERMS } = require("../../aave-v3");
const { credible, ethers, helpers } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { accepted, rejected, step } = require("../verdicts");

const ASSERTION = "AaveV3OperationSafetyAssertion";
/** The limit that docs/reference/protections.md gives for an account that uses this many reserves. */
const gasLimitFor = (reserves) => 300_000 + 25_000 * reserves;
const [REPAID, VARIABLE] = [0, 2];
const E_MODE = 1;
const KIND = {
  borrow: 1n,
  withdraw: 2n,
  setUserUseReserveAsCollateral: 3n,
  finalizeTransfer: 4n,
  liquidationCall: 5n,
  flashLoan: 1n,
  setUserEMode: 0n,
};
const ALL = ethers.MaxUint256;
const WAD = 10n ** 18n;
const name = ethers.encodeBytes32String;

describe("the lending protection on an Aave v3 pool", () => {
  let admin, borrower, liquidator, market, pool, weth, usdc, sequence;

  const protect = () =>
    credible.register({
      adopter: pool,
      assertion: ASSERTION,
      args: [pool.target],
      gasLimit: gasLimitFor(2),
    });
  const borrow = (dollars) =>
    pool.connect(borrower).borrow(usdc.token, usdc.units(dollars), VARIABLE, 0, borrower);
  const liquidate = (amount, receiveAToken) =>
    pool
      .connect(liquidator)
      .liquidationCall(weth.token, usdc.token, borrower, amount, receiveAToken);
  /** Of 1 WETH, which is paid back, and of some USDC. The liquidator asks on the borrower's behalf. */
  const flashLoan = (dollars, modes, params = "0x") =>
    pool
      .connect(liquidator)
      .flashLoan(
        sequence,
        [weth.token, usdc.token],
        [weth.units(1), usdc.units(dollars)],
        [REPAID, ...modes],
        borrower,
        params,
        0,
      );
  const setEMode = (category) => pool.connect(borrower).setUserEMode(category);

  /** The borrower has 10 WETH, worth $20,000, as collateral, and owes 10,000 USDC. */
  before(async () => {
    [admin, borrower, liquidator] = await ethers.getSigners();
    market = await deployAaveV3(admin);
    ({
      pool,
      reserves: { WETH: weth, USDC: usdc },
    } = market);
    sequence = await ethers.deployContract("Sequence");
    for (const signer of [admin, borrower, liquidator]) {
      for (const { token, units } of [weth, usdc]) {
        await token["mint(address,uint256)"](signer, units(1_000_000));
        await token.connect(signer).approve(pool, ALL);
      }
    }
    await pool.supply(usdc.token, usdc.units(500_000), admin, 0);
    await pool.supply(weth.token, weth.units(100), admin, 0);
    await pool.connect(borrower).supply(weth.token, weth.units(10), borrower, 0);
    await borrow(10_000);

    await market.configurator.setEModeCategory(E_MODE, 9000, 9500, 10100, ethers.ZeroAddress, "");
    for (const { token, units } of [weth, usdc]) {
      await market.configurator.setAssetEModeCategory(token, E_MODE);
      await market.configurator.setReserveFlashLoaning(token, true);
      await token.transfer(sequence, units(100));
      await sequence.run([step(token, "approve", pool.target, ALL)]);
    }
    await usdc.debtToken.connect(borrower).approveDelegation(liquidator, ALL);
  });
  isolateTests();

  describe("passes", () => {
    beforeEach(protect);

    it("a supply and a repayment, which it need not check", async () => {
      for (const send of [
        () => pool.connect(borrower).supply(weth.token, weth.units(1), borrower, 0),
        () => pool.connect(borrower).repay(usdc.token, ALL, VARIABLE, borrower),
      ]) {
        assert.equal((await credible.verdict((await send()).hash)).status, "skipped");
      }
    });

    it("a borrow, once for the proxy and once for its delegatecall", async () => {
      const runs = await accepted(borrow(5_900));
      assert.deepEqual(
        runs.map((run) => run.fn),
        ["assertOperationSafety", "assertOperationSafety"],
      );
    });

    it("a withdrawal that leaves the borrower just solvent", () =>
      accepted(pool.connect(borrower).withdraw(weth.token, weth.units(4.1), borrower)));

    it("a withdrawal of everything, with a year's interest", async () => {
      await pool.connect(liquidator).supply(usdc.token, usdc.units(1000), liquidator, 0);
      await helpers.time.increase(365 * 86_400);
      await accepted(pool.connect(liquidator).withdraw(usdc.token, ALL, liquidator));
      assert.ok((await usdc.token.balanceOf(liquidator)) > usdc.units(1_000_000));
    });

    it("a transfer of aTokens, and collateral that is disabled and enabled", async () => {
      await accepted(weth.aToken.connect(borrower).transfer(liquidator, weth.units(1)));
      await accepted(pool.setUserUseReserveAsCollateral(weth.token, false));
      await accepted(pool.setUserUseReserveAsCollateral(weth.token, true));
    });

    for (const receiveAToken of [false, true]) {
      const form = receiveAToken ? "aTokens" : "the asset";

      it(`a liquidation for ${form} that repays all the debt`, async () => {
        await weth.setPrice(1100);
        await accepted(liquidate(ALL, receiveAToken));
        assert.equal(await usdc.debtToken.balanceOf(borrower), 0n);
      });

      it(`a liquidation for ${form} that takes all the collateral and leaves bad debt`, async () => {
        await weth.setPrice(500);
        await accepted(liquidate(ALL, receiveAToken));
        assert.equal(await weth.aToken.balanceOf(borrower), 0n);
      });
    }

    it("two liquidations in one transaction, each held to its own transfers", async () => {
      await weth.setPrice(1000);
      await usdc.token.transfer(sequence, usdc.units(10_000));
      const repay = (dollars) =>
        step(
          pool,
          "liquidationCall",
          weth.token.target,
          usdc.token.target,
          borrower.address,
          usdc.units(dollars),
          false,
        );
      const runs = await accepted(
        sequence.run([step(usdc.token, "approve", pool.target, ALL), repay(7000), repay(1000)]),
      );
      assert.equal(runs.length, 4);
    });

    it("a flash loan that leaves debt, with 4 KB of parameters", async () => {
      await accepted(flashLoan(5_000, [VARIABLE], new Uint8Array(4096)));
      assert.ok((await usdc.debtToken.balanceOf(borrower)) >= usdc.units(15_000));
    });

    it("a flash loan that names an insolvent account but leaves it no debt", async () => {
      await weth.setPrice(1000);
      await accepted(flashLoan(5_000, [REPAID, VARIABLE]));
    });

    it("a solvent account that leaves e-mode, and an insolvent one that enters it", async () => {
      await accepted(setEMode(E_MODE));
      await accepted(setEMode(0));
      await weth.setPrice(1000);
      await accepted(setEMode(E_MODE));
    });

    it("an insolvent account that moves an asset which is not its collateral", async () => {
      const own = pool.connect(borrower);
      await own.supply(usdc.token, usdc.units(100), borrower, 0);
      await own.setUserUseReserveAsCollateral(usdc.token, false);
      await weth.setPrice(1000);
      await accepted(own.withdraw(usdc.token, usdc.units(10), borrower));
      await accepted(usdc.aToken.connect(borrower).transfer(admin, usdc.units(10)));
      await accepted(own.setUserUseReserveAsCollateral(usdc.token, false));
    });
  });

  describe("after a faulty upgrade", () => {
    async function upgrade({ extraRepaid = 0, extraSeized = 0 } = {}) {
      const faulty = await ethers.deployContract("FaultyPool", [
        market.implementation,
        extraRepaid,
        extraSeized,
      ]);
      await market.addressesProvider.setPoolImpl(faulty);
      await protect();
    }

    async function failure(sending, error, operation) {
      const { assertOperationSafety: found } = await rejected(sending, ASSERTION);
      const { selector } = pool.interface.getFunction(operation);
      assert.deepEqual(found.slice(0, 4), [error, borrower.address, selector, KIND[operation]]);
      return found.slice(4);
    }

    /** The position that the operation would leave, in dollars, gives the health factor. */
    async function stopsInsolvency(sending, operation, collateral, debt) {
      const [metric, healthFactor, threshold] = await failure(
        sending,
        "LendingPostOperationSolvencyViolated",
        operation,
      );
      assert.deepEqual([metric, threshold], [name("HEALTH_FACTOR"), WAD]);
      const expected = (collateral * TERMS.liquidationThreshold) / 10_000 / debt;
      // Seconds of interest have been added to the debt.
      assert.ok(Math.abs(Number(healthFactor) / 1e18 - expected) < 1e-5, `${healthFactor}`);
    }

    const bound = (sending, operation) =>
      failure(sending, "LendingConsumptionCheckViolated", operation);

    it("stops a borrow that ends insolvent, and passes one that does not", async () => {
      await upgrade();
      await stopsInsolvency(borrow(7_001), "borrow", 20_000, 17_001);
      await accepted(borrow(6_999));
    });

    it("holds the delegator to a borrow on their behalf, even if it is repaid at once", async () => {
      await upgrade();
      await usdc.debtToken.connect(borrower).approveDelegation(sequence, ALL);
      const amount = usdc.units(50_000);
      const flash = sequence.run([
        step(pool, "borrow", usdc.token.target, amount, VARIABLE, 0, borrower.address),
        step(usdc.token, "approve", pool.target, amount),
        step(pool, "repay", usdc.token.target, amount, VARIABLE, borrower.address),
      ]);
      await stopsInsolvency(flash, "borrow", 20_000, 60_000);
    });

    it("stops a flash loan whose debt leaves the account insolvent", async () => {
      await upgrade();
      await stopsInsolvency(flashLoan(7_001, [VARIABLE]), "flashLoan", 20_000, 17_001);
    });

    it("stops an account from leaving the e-mode that its debt needs", async () => {
      await setEMode(E_MODE);
      await borrow(7_500);
      await upgrade();
      await stopsInsolvency(setEMode(0), "setUserEMode", 20_000, 17_500);
    });

    it("stops a withdrawal of collateral that the debt needs", async () => {
      await upgrade();
      await stopsInsolvency(
        pool.connect(borrower).withdraw(weth.token, weth.units(5), borrower),
        "withdraw",
        10_000,
        10_000,
      );
    });

    it("stops a transfer of that collateral", async () => {
      await upgrade();
      await stopsInsolvency(
        weth.aToken.connect(borrower).transfer(admin, weth.units(5)),
        "finalizeTransfer",
        10_000,
        10_000,
      );
    });

    it("stops that collateral from being disabled", async () => {
      await upgrade();
      const disabling = pool.connect(borrower).setUserUseReserveAsCollateral(weth.token, false);
      await stopsInsolvency(disabling, "setUserUseReserveAsCollateral", 0, 10_000);
    });

    it("stops a withdrawal of one unit more than the claim, though the pool reports less", async () => {
      await pool.connect(borrower).repay(usdc.token, ALL, VARIABLE, borrower);
      await upgrade();
      const claim = weth.units(10);
      assert.deepEqual(
        await bound(
          pool.connect(borrower).withdraw(weth.token, claim + 1n, liquidator),
          "withdraw",
        ),
        [name("WITHDRAW_CLAIM"), weth.token.target, claim + 1n, claim],
      );
      await accepted(pool.connect(borrower).withdraw(weth.token, claim, liquidator));
    });

    it("stops a liquidation that takes more than the debt", async () => {
      await upgrade({ extraRepaid: 1 });
      await weth.setPrice(1100);
      const [check, asset, consumed, available] = await bound(
        liquidate(ALL, false),
        "liquidationCall",
      );
      assert.deepEqual(
        [check, asset, consumed],
        [name("LIQUIDATION_DEBT"), usdc.token.target, available + 1n],
      );
    });

    for (const receiveAToken of [false, true]) {
      it(`stops a liquidation that gives more than the collateral (receiveAToken ${receiveAToken})`, async () => {
        await upgrade({ extraSeized: 1 });
        await weth.setPrice(500);
        assert.deepEqual(await bound(liquidate(ALL, receiveAToken), "liquidationCall"), [
          name("LIQUIDATION_COLLATERAL"),
          weth.token.target,
          weth.units(10) + 1n,
          weth.units(10),
        ]);
      });
    }
  });

  it("describes an account as the pool does, reserve by reserve", async () => {
    const suite = await ethers.deployContract("AaveV3ProtectionSuite", [pool]);
    async function report(account) {
      const registration = await credible.register({
        adopter: pool,
        assertion: "AccountReport",
        args: [suite.target, account.address],
        gasLimit: 1_000_000,
      });
      const { report } = await rejected(pool.mintToTreasury([]), "AccountReport");
      await registration.remove();
      return report[1];
    }

    const { state, balances, solvency } = await report(borrower);
    const [collateral, debt] = balances;
    const dollars = 10n ** 8n;
    assert.deepEqual(
      [...collateral],
      [weth.token.target, weth.units(10), 0n, 20_000n * dollars, 0n, true, "0x"],
    );
    assert.equal(debt.debtBalance / usdc.units(1), 10_000n);
    assert.deepEqual(
      [debt.asset, debt.debtValue, debt.countsAsCollateral],
      [usdc.token.target, state.totalDebtValue, false],
    );
    assert.equal(state.totalCollateralValue, collateral.collateralValue);
    assert.deepEqual([solvency.isSolvent, solvency.isLiquidatable], [true, false]);

    const stranger = await report(liquidator);
    assert.equal(stranger.balances.length, 0);
    assert.equal(stranger.solvency.metric, ethers.MaxInt256);
  });
});

describe("the lending protection on an account with 24 reserves", () => {
  isolateTests();

  it("passes a withdrawal within the gas limit that the docs give", async () => {
    const [user] = await ethers.getSigners();
    const listing = Object.fromEntries(
      Array.from({ length: 24 }, (_, at) => [`T${at}`, { decimals: 18, price: "1" }]),
    );
    const { pool, reserves } = await deployAaveV3(user, listing);
    for (const { token } of Object.values(reserves)) {
      await token["mint(address,uint256)"](user, WAD);
      await token.approve(pool, WAD);
      await pool.supply(token, WAD, user, 0);
    }
    await credible.register({
      adopter: pool,
      assertion: ASSERTION,
      args: [pool.target],
      gasLimit: gasLimitFor(24),
    });
    await accepted(pool.withdraw(reserves.T0.token, 1000, user));
  });
});

describe("a lending suite of one's own", () => {
  let line, account;

  before(async () => {
    [account] = await ethers.getSigners();
    line = await ethers.deployContract("CreditLine");
  });
  isolateTests();
  beforeEach(() => credible.register({ adopter: line, assertion: "CreditLineProtection" }));

  it("decides solvency through the default steps", async () => {
    await accepted(line.borrow(account, 100));
    const { selector } = line.borrow.fragment;
    assert.deepEqual(await rejected(line.borrow(account, 1), "CreditLineProtection"), {
      assertOperationSafety: [
        "LendingPostOperationSolvencyViolated",
        account.address,
        selector,
        KIND.borrow,
        name("HEADROOM"),
        -1n,
        0n,
      ],
    });
  });

  it("fails a risky operation for which it names no account", async () => {
    assert.deepEqual(await rejected(line.borrow(ethers.ZeroAddress, 1), "CreditLineProtection"), {
      assertOperationSafety: ["LendingOperationAccountMissing", line.borrow.fragment.selector],
    });
  });
});
