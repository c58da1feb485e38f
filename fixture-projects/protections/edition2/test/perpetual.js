const assert = require("node:assert/strict");

const { artifacts, credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, rejected, step } = require("../../verdicts");

const { ZeroAddress } = ethers;
const ASSERTION = "ExchangeProtection";
const INCREASE_POSITION = 1n;
const NAME = ethers.encodeBytes32String("CHECK");
const [MARKET, BUCKET, OTHER] = [7, 8, 9].map((value) => ethers.toBeHex(value, 20));
const FAMILIES = [
  "ExecutionPrice",
  "LiquidityCoverage",
  "FundingDelta",
  "Liquidation",
  "OracleAnchor",
  "AccountingConservation",
];

describe("the perpetual protection", () => {
  let trader, liquidator, exchange, abi, selector;

  const protect = (assertion = ASSERTION, ...args) =>
    credible.register({ adopter: exchange, assertion, args });
  /** `checks` has, for some families, the fields of each check between its name and its metadata. */
  function trade(checks = {}, equity = 10, account = trader.address) {
    const lists = FAMILIES.map((family) =>
      checks[family]
        ? abi.encodeFunctionResult(`get${family}Checks`, [
            checks[family].map((fields) => [NAME, ...fields, "0x"]),
          ])
        : "0x",
    );
    return exchange.trade(account, equity, lists);
  }
  const failure = async (sending) => (await rejected(sending, ASSERTION)).assertOperationSafety;

  before(async () => {
    [trader, liquidator] = await ethers.getSigners();
    exchange = await ethers.deployContract("Exchange");
    abi = (await ethers.getContractFactory(ASSERTION)).interface;
    ({ selector } = exchange.interface.getFunction("trade"));
  });
  isolateTests();

  for (const [family, [low, high], hasAccount] of [
    ["ExecutionPrice", [90n, 110n], true],
    ["FundingDelta", [-5n, 5n], true],
    ["OracleAnchor", [90n, 110n], false],
    ["AccountingConservation", [-9n, -2n], true],
  ]) {
    it(`holds each ${family} check to its bounds, which are inclusive`, async () => {
      await protect();
      const check = (value, account = ZeroAddress) => [
        ...(hasAccount ? [account] : []),
        MARKET,
        value,
        low,
        high,
      ];
      await accepted(trade({ [family]: [check(low), check(high)] }));
      for (const [value, account, named] of [
        [low - 1n, ZeroAddress, trader.address],
        [high + 1n, OTHER, OTHER],
      ]) {
        assert.deepEqual(await failure(trade({ [family]: [check(low), check(value, account)] })), [
          `Perpetual${family}Violated`,
          ...(hasAccount ? [named] : []),
          selector,
          INCREASE_POSITION,
          NAME,
          MARKET,
          value,
          low,
          high,
        ]);
      }
    });
  }

  it("requires no more liquidity than is available", async () => {
    await protect();
    await accepted(trade({ LiquidityCoverage: [[MARKET, BUCKET, 5, 5]] }));
    assert.deepEqual(await failure(trade({ LiquidityCoverage: [[MARKET, BUCKET, 6, 5]] })), [
      "PerpetualLiquidityCoverageViolated",
      selector,
      INCREASE_POSITION,
      NAME,
      MARKET,
      6n,
      5n,
    ]);
  });

  it("requires that a liquidation was due, and that its loss is absorbed", async () => {
    await protect();
    const liquidate = (...checks) =>
      trade({ Liquidation: checks.map((fields) => [OTHER, MARKET, ...fields]) });
    await accepted(
      liquidate([true, 5, 5, BUCKET], [true, 0, 0, ZeroAddress], [true, -1, 0, ZeroAddress]),
    );
    for (const fields of [
      [false, 0n, 0n, BUCKET],
      [true, 6n, 5n, BUCKET],
      [true, 5n, 5n, ZeroAddress],
    ]) {
      assert.deepEqual(await failure(liquidate(fields)), [
        "PerpetualLiquidationViolated",
        OTHER,
        selector,
        NAME,
        MARKET,
        ...fields.slice(0, 3),
      ]);
    }
  });

  it("rejects bad debt, an unhealthy account and a missing one, even if it was so before", async () => {
    await trade({}, 5);
    await protect();
    const operation = [trader.address, selector, INCREASE_POSITION];
    for (const equity of [-1n, 0n])
      assert.deepEqual(await failure(trade({}, equity)), [
        "PerpetualSelfBadDebtCreated",
        ...operation,
        equity,
      ]);
    assert.deepEqual(await failure(trade({}, 9)), [
      "PerpetualPostMutationRiskViolated",
      ...operation,
      ethers.encodeBytes32String("EQUITY"),
      9n,
      10n,
    ]);
    assert.deepEqual(await failure(trade({}, 10, ZeroAddress)), [
      "PerpetualOperationAccountMissing",
      selector,
    ]);
    await accepted(trade({}, -1, liquidator.address));
  });

  it("is not put off by a repair later in the transaction", async () => {
    const sequence = await ethers.deployContract("Sequence");
    await protect();
    const steps = [9, 10].map((equity) =>
      step(exchange, "trade", sequence.target, equity, Array(6).fill("0x")),
    );
    assert.equal((await failure(sequence.run(steps)))[0], "PerpetualPostMutationRiskViolated");
  });

  describe("asks for", () => {
    const uncovered = () => trade({ LiquidityCoverage: [[MARKET, BUCKET, 6, 5]] });

    it("the enabled families alone", async () => {
      await protect("PriceOnlyProtection", true);
      await accepted(uncovered());
      await failure(trade({ ExecutionPrice: [[OTHER, MARKET, 1, 2, 3]] }));
    });

    it("every family when the suite fails to say", async () => {
      await protect("PriceOnlyProtection", false);
      assert.equal((await failure(uncovered()))[0], "PerpetualLiquidityCoverageViolated");
    });

    it("every family when the suite keeps the default, which reads as all false", async () => {
      await protect();
      assert.equal((await failure(uncovered()))[0], "PerpetualLiquidityCoverageViolated");
      const { deployedBytecode } = await artifacts.readArtifact(ASSERTION);
      await ethers.provider.send("hardhat_setCode", [BUCKET.replace("00", "ff"), deployedBytecode]);
      const suite = await ethers.getContractAt(ASSERTION, BUCKET.replace("00", "ff"));
      assert.deepEqual([...(await suite.enabledCheckKinds())], Array(6).fill(false));
    });
  });
});
