const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { deployAaveV3 } = require("../../../aave-v3");
const { accepted, rejected } = require("../../verdicts");

const { ZeroAddress, ZeroHash } = ethers;
const [BORROW, SET_E_MODE] = [1n, 6n];

describe("the lending base of edition 2", () => {
  const OPERATION = "0x12345678";
  let user, tab;

  const protect = () => credible.register({ adopter: tab, assertion: "TabProtection" });
  const failures = (amount) => rejected(tab.charge(amount), "TabProtection");

  before(async () => {
    [user] = await ethers.getSigners();
    tab = await ethers.deployContract("Tab");
  });
  isolateTests();

  it("rejects a call that makes an account insolvent, and names the operation's selector", async () => {
    await protect();
    await accepted(tab.charge(100));
    const error = [
      "LendingPostOperationSolvencyViolated",
      user.address,
      OPERATION,
      BORROW,
      ZeroHash,
      0n,
      0n,
    ];
    assert.deepEqual(await failures(1), {
      assertOperationSafety: error,
      assertPostOperationSolvency: error,
    });
  });

  it("lets through an account that was insolvent already, but still bounds what it consumes", async () => {
    await tab.charge(101);
    await protect();
    await accepted(tab.charge(500));
    assert.deepEqual(await failures(501), {
      assertOperationSafety: [
        "LendingConsumptionCheckViolated",
        user.address,
        OPERATION,
        BORROW,
        ZeroHash,
        ZeroAddress,
        501n,
        500n,
      ],
    });
  });

  it("gives Phylax's reason for a failed read", async () => {
    await protect();
    assert.deepEqual((await failures(13)).assertOperationSafety, [
      "Error",
      "lending suite staticcall failed",
    ]);
  });
});

describe("the assertion of lending/examples on an Aave v3 pool", () => {
  const ASSERTION = "SparkLendV1OperationSafetyAssertion";
  let borrower, market, pool, weth, usdc;

  const borrow = (dollars) => pool.borrow(usdc.token, usdc.units(dollars), 2, 0, borrower);
  async function breakPool() {
    const faulty = await ethers.deployContract("FaultyPool", [market.implementation, 0, 0]);
    // The proxy keeps its implementation in the slot of ERC-1967.
    const slot = ethers.toQuantity(BigInt(ethers.id("eip1967.proxy.implementation")) - 1n);
    await ethers.provider.send("hardhat_setStorageAt", [
      pool.target,
      slot,
      ethers.zeroPadValue(faulty.target, 32),
    ]);
  }
  const failure = async (sending) =>
    (await rejected(sending, ASSERTION)).assertOperationSafety.slice(0, 4);
  const insolvent = (method, kind) => [
    "LendingPostOperationSolvencyViolated",
    borrower.address,
    pool.interface.getFunction(method).selector,
    kind,
  ];

  /** The borrower has 10 WETH, worth $20,000, as collateral, and 1,000 USDC that are none. */
  before(async () => {
    let lender;
    [lender, borrower] = await ethers.getSigners();
    market = await deployAaveV3(lender);
    ({ WETH: weth, USDC: usdc } = market.reserves);
    for (const { token } of [weth, usdc]) {
      await token["mint(address,uint256)"](lender, 10n ** 24n);
      await token.approve(market.pool, ethers.MaxUint256);
    }
    await market.pool.supply(usdc.token, usdc.units(500_000), lender, 0);
    await market.pool.supply(weth.token, weth.units(10), borrower, 0);
    await market.pool.supply(usdc.token, usdc.units(1000), borrower, 0);
    await market.configurator.setEModeCategory(1, 9000, 9500, 10100, ZeroAddress, "");
    for (const { token } of [weth, usdc]) await market.configurator.setAssetEModeCategory(token, 1);
    pool = market.pool.connect(borrower);
    await pool.setUserUseReserveAsCollateral(usdc.token, false);
  });
  isolateTests();
  beforeEach(() =>
    credible.register({
      adopter: pool,
      assertion: ASSERTION,
      args: [pool.target, market.addressesProvider.target],
      gasLimit: 450_000,
    }),
  );

  it("passes a borrow, and what Aave allows to an insolvent account", async () => {
    await accepted(borrow(15_000));
    await weth.setPrice(1000);
    await accepted(pool.withdraw(usdc.token, usdc.units(1000), borrower));
    await accepted(pool.setUserEMode(1));
  });

  it("rejects a borrow beyond the collateral", async () => {
    await breakPool();
    assert.deepEqual(await failure(borrow(17_001)), insolvent("borrow", BORROW));
  });

  it("rejects a change of e-mode that leaves the account insolvent", async () => {
    await pool.setUserEMode(1);
    await borrow(17_500);
    await breakPool();
    assert.deepEqual(await failure(pool.setUserEMode(0)), insolvent("setUserEMode", SET_E_MODE));
  });
});
