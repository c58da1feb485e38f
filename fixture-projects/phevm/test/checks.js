const assert = require("node:assert/strict");

const { concat, id, MaxUint256, ZeroAddress } = require("ethers");

const { chain, describeOnChain } = require("../support/chain");
const {
  expectErrors,
  expectGas,
  expectValues,
  outcomes,
  ph,
  POST_TX,
  postCall,
  PRE_TX,
  preCall,
} = require("../support/probe");
const { encode, give, invoke, PLAY, returnEnvironment, revert } = require("../support/script");

const [TOTAL_ASSETS, TOTAL_SUPPLY] = ["totalAssets()", "totalSupply()"].map((signature) =>
  id(signature).slice(0, 10),
);
const set = (assets, supply = 0) => invoke(chain.gauge, "set", assets, supply);

/** The gas of each read when `staticcallAt` makes it, once the snapshots are paid for. */
async function priceOf(script, reads) {
  const found = await outcomes(
    script,
    reads.map(([target, data, fork]) => ph.staticcallAt(target, data, 100_000, fork)),
  );
  return found.reduce((sum, { gas }) => sum + gas, 0);
}

const unreadable = (name, target, why) => `${name}: the read of ${target.toLowerCase()} ${why}`;

describeOnChain("conserveBalance", () => {
  const thereAndBack = () => {
    const { token, user, other } = chain;
    return [invoke(token, "move", ZeroAddress, user, 1), invoke(token, "move", user, other, 1)];
  };

  it("compares balanceOf at the two snapshots alone", () => {
    const { token, user, other } = chain;
    return expectValues(thereAndBack(), [
      [ph.conserveBalance(PRE_TX, POST_TX, token, user), true],
      [ph.conserveBalance(PRE_TX, postCall(1), token, user), false],
      [ph.conserveBalance(POST_TX, PRE_TX, token, other), false],
    ]);
  });

  it("reverts when the token fails or returns less than a word", () => {
    const { gauge, user } = chain;
    return expectErrors(
      [],
      [
        [
          ph.conserveBalance(PRE_TX, POST_TX, gauge, user),
          unreadable("conserveBalance", gauge.target, "failed: reverted without a reason"),
        ],
        [
          ph.conserveBalance(PRE_TX, POST_TX, user, user),
          unreadable("conserveBalance", user.address, "returned less than 32 bytes"),
        ],
      ],
    );
  });

  it("costs 18 and its two reads", async () => {
    const { token, user } = chain;
    const { data } = invoke(token, "balanceOf", user);
    const reads = await priceOf(
      [],
      [
        [token, data, PRE_TX],
        [token, data, POST_TX],
      ],
    );
    await expectGas([], [[ph.conserveBalance(PRE_TX, POST_TX, token, user), 18 + reads]]);
  });
});

describeOnChain("the share-price checks", () => {
  beforeEach(() => chain.gauge.set(10_000, 5000));
  const between = (bps, vault = chain.gauge) =>
    ph.assetsMatchSharePriceAt(vault, bps, PRE_TX, POST_TX);
  const throughout = (bps) => ph.assetsMatchSharePrice(chain.gauge, bps);

  for (const [change, assets] of [
    ["fall", 19_800],
    ["rise", 20_200],
  ]) {
    it(`allow a ${change} up to the tolerance`, () =>
      expectValues(
        [set(assets, 10_000)],
        [
          [between(100), true],
          [between(99), false],
          [throughout(100), true],
          [throughout(99), false],
        ],
      ));
  }

  it("are true when either supply is zero, or the vault has no code", () =>
    expectValues(
      [set(1, 0)],
      [
        [between(0), true],
        [ph.assetsMatchSharePriceAt(chain.gauge, 0, POST_TX, PRE_TX), true],
        [between(0, chain.user), true],
      ],
    ));

  it("multiply beyond 256 bits", async () => {
    await chain.gauge.set(MaxUint256, MaxUint256);
    await expectValues(
      [set(MaxUint256 - 1n, MaxUint256)],
      [
        [between(1), true],
        [between(0), false],
      ],
    );
  });

  it("see a price that is moved and restored only when they look throughout", () =>
    expectValues(
      [set(1, 5000), set(10_000, 5000)],
      [
        [between(0), true],
        [throughout(9000), false],
      ],
    ));

  it("revert on a contract that is no vault", () => {
    const { token } = chain;
    const why = "failed: reverted without a reason";
    return expectErrors(
      [],
      [
        [between(0, token), unreadable("assetsMatchSharePriceAt", token.target, why)],
        [
          ph.assetsMatchSharePrice(token, 0),
          unreadable("assetsMatchSharePrice", token.target, why),
        ],
      ],
    );
  });

  it("cost 18 and two reads at each snapshot", async () => {
    const at = (forks) =>
      forks.flatMap((fork) =>
        [TOTAL_SUPPLY, TOTAL_ASSETS].map((data) => [chain.gauge, data, fork]),
      );
    await expectGas(
      [],
      [
        [between(0), 18 + (await priceOf([], at([PRE_TX, POST_TX])))],
        [throughout(0), 18 + (await priceOf([], at([PRE_TX, preCall(0), postCall(0), POST_TX])))],
      ],
    );
  });
});

describeOnChain("the oracle checks", () => {
  const between = (bps) => ph.oracleSanityAt(chain.gauge, TOTAL_ASSETS, bps, PRE_TX, POST_TX);
  const throughout = (bps) => ph.oracleSanity(chain.gauge, TOTAL_ASSETS, bps);

  for (const [price, holds] of [
    [1010, true],
    [1020, true],
    [1021, false],
    [1100, false],
    [980, true],
    [979, false],
  ]) {
    it(`at 200 bps ${holds ? "pass" : "fail"} a price that goes from 1000 to ${price}`, async () => {
      await chain.gauge.set(1000, 0);
      await expectValues(
        [set(price)],
        [
          [between(200), holds],
          [throughout(200), holds],
        ],
      );
    });
  }

  it("pass a baseline of zero only against zero", async () => {
    await expectValues([], [[between(0), true]]);
    await expectValues([set(1)], [[between(MaxUint256), false]]);
  });

  it("see a price that is moved and restored only when they look throughout", () =>
    expectValues(
      [set(5), set(0)],
      [
        [between(0), true],
        [throughout(0), false],
      ],
    ));

  it("take the first word of a longer answer, and revert on a shorter one or a failure", async () => {
    const { other } = chain;
    const answer = (step) => concat([PLAY, encode([step])]);
    await expectValues([], [[ph.oracleSanity(other, answer(returnEnvironment()), 0), true]]);
    await expectErrors(
      [],
      [
        [
          ph.oracleSanity(other, answer(give("0x01")), 0),
          unreadable("oracleSanity", other.target, "returned less than 32 bytes"),
        ],
        [
          ph.oracleSanityAt(other, answer(revert()), 0, PRE_TX, POST_TX),
          unreadable("oracleSanityAt", other.target, "failed: reverted without a reason"),
        ],
      ],
    );
  });

  it("cost 18 and one read at each snapshot, up to the first violation", async () => {
    const script = [set(5), set(0)];
    const at = (forks) =>
      priceOf(
        script,
        forks.map((fork) => [chain.gauge, TOTAL_ASSETS, fork]),
      );
    await expectGas(script, [
      [between(0), 18 + (await at([PRE_TX, POST_TX]))],
      [throughout(0), 18 + (await at([PRE_TX, preCall(0), postCall(0), preCall(1), postCall(1)]))],
    ]);
  });
});

describeOnChain("the arithmetic", () => {
  it("mulDivDown and mulDivUp round each way, over a product beyond 256 bits", () =>
    expectValues(
      [],
      [
        [ph.mulDivDown(7, 3, 2), 10n],
        [ph.mulDivUp(7, 3, 2), 11n],
        [ph.mulDivUp(8, 3, 2), 12n],
        [ph.mulDivUp(0, 3, 2), 0n],
        [ph.mulDivDown(MaxUint256, MaxUint256, MaxUint256), MaxUint256],
        [ph.mulDivUp(MaxUint256, MaxUint256, MaxUint256), MaxUint256],
      ],
    ));

  it("normalizeDecimals scales up, and rounds down", () =>
    expectValues(
      [],
      [
        [ph.normalizeDecimals(15, 6, 18), 15n * 10n ** 12n],
        [ph.normalizeDecimals(1999, 3, 0), 1n],
        [ph.normalizeDecimals(MaxUint256, 255, 255), MaxUint256],
        [ph.normalizeDecimals(MaxUint256, 255, 0), 0n],
      ],
    ));

  it("ratioGe allows the first ratio to be lower by the tolerance", () =>
    expectValues(
      [],
      [
        [ph.ratioGe(1, 3, 2, 6, 0), true],
        [ph.ratioGe(99, 100, 1, 1, 100), true],
        [ph.ratioGe(99, 100, 1, 1, 99), false],
        [ph.ratioGe(0, 1, MaxUint256, 1, 10_000), true],
        [ph.ratioGe(MaxUint256 - 1n, MaxUint256, MaxUint256, MaxUint256, 0), false],
      ],
    ));

  it("reverts on a zero divisor, an overflow and a tolerance above 100%", () =>
    expectErrors(
      [],
      [
        [ph.mulDivDown(1, 1, 0), "mulDivDown: division by zero"],
        [ph.mulDivUp(0, 0, 0), "mulDivUp: division by zero"],
        [ph.mulDivDown(MaxUint256, 2, 1), "mulDivDown: the result overflows uint256"],
        // (m - 1)^2 / (m - 2) is a little over m: only rounding up overflows.
        [
          ph.mulDivUp(MaxUint256 - 1n, MaxUint256 - 1n, MaxUint256 - 2n),
          "mulDivUp: the result overflows uint256",
        ],
        [ph.normalizeDecimals(2, 0, 77), "normalizeDecimals: the result overflows uint256"],
        [ph.ratioGe(1, 0, 1, 1, 0), "ratioGe: division by zero"],
        [ph.ratioGe(1, 1, 1, 0, 0), "ratioGe: division by zero"],
        [ph.ratioGe(1, 1, 1, 1, 10_001), "ratioGe: the tolerance exceeds 10000 bps"],
      ],
    ));

  it("costs 18, and 1,038 for a mulDiv", () =>
    expectGas(
      [],
      [
        [ph.mulDivDown(1, 1, 1), 1038],
        [ph.mulDivUp(1, 1, 1), 1038],
        [ph.normalizeDecimals(1, 1, 1), 18],
        [ph.ratioGe(1, 1, 1, 1, 0), 18],
      ],
    ));

  it("is under none of the runs that Phylax recorded on pcl 1.6.0", async () => {
    const priceRead = [
      ph.callOutputAt(0),
      ph.callOutputAt(0),
      ph.mulDivDown(1, 1, 1),
      ph.mulDivUp(1, 1, 1),
    ];
    const found = await outcomes([], priceRead);
    // Two empty outputs of two words each, and two numbers, at the usual price.
    const usual = 2 * (35 + 3 * 2) + 2 * 18;
    const surcharge = found.reduce((sum, { gas }) => sum + gas, 0) - usual;
    // The gas on pcl, the gas here at the usual price, and the number of price reads.
    for (const [recorded, atUsualPrice, reads] of [
      [206_353, 198_613, 2],
      [267_102, 258_974, 2],
      [267_451, 259_323, 2],
      [283_524, 275_552, 2],
      [1_792_565, 1_735_741, 14],
      [2_881_782, 2_767_922, 28],
    ]) {
      const ours = atUsualPrice + reads * surcharge;
      assert.ok(ours >= recorded && ours < recorded * 1.005, `${ours} against ${recorded}`);
    }
  });
});
