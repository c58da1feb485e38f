const assert = require("node:assert/strict");

const { credible, rpc } = require("../../host");
const { chain, describeOnChain, transaction } = require("../support/chain");
const { FIRST, on, outcomes, ph, probe, SECOND } = require("../support/probe");

describeOnChain("an anomaly trigger", () => {
  const watch = (fn, sensitivity) => on.watchAnomaly(chain.other, fn, sensitivity);
  const fired = async () =>
    (await credible.simulate(transaction(chain.other))).runs.map((run) => run.fn);

  it("fires only once a level is set for its target, at that sensitivity and above", async () => {
    await probe([], { triggers: [watch(FIRST, 3), watch(SECOND, 7)] });
    await credible.setAnomalyLevel(chain.adopter.target, 1);
    assert.deepEqual(await fired(), []);
    for (const [level, expected] of [
      [8, []],
      [7, ["second"]],
      [4, ["second"]],
      [3, ["first", "second"]],
      [0, []],
    ]) {
      await credible.setAnomalyLevel(chain.other.target, level);
      assert.deepEqual(await fired(), expected, `at level ${level}`);
    }
  });

  it("shares one run with the function's other plain triggers", async () => {
    await probe([], {
      adopter: chain.other.target,
      triggers: [watch(FIRST, 5), watch(FIRST, 6), on.registerTxEndTrigger(FIRST)],
    });
    await credible.setAnomalyLevel(chain.other.target, 1);
    assert.deepEqual(await fired(), ["first"]);
  });

  it("stops when a snapshot takes the level back", async () => {
    await probe([], { triggers: [watch(FIRST, 5)] });
    const snapshot = await rpc("evm_snapshot");
    await credible.setAnomalyLevel(chain.other.target, 5);
    assert.deepEqual(await fired(), ["first"]);
    await rpc("evm_revert", snapshot);
    assert.deepEqual(await fired(), []);
  });

  it("is registered by the library with its arguments in order", async () => {
    const { adopter, token } = chain;
    await credible.register({
      adopter: adopter.target,
      assertion: "EveryTrigger",
      args: [token.target, 1],
    });
    await credible.setAnomalyLevel(token.target, 8);
    assert.deepEqual(await fired(), []);
    await credible.setAnomalyLevel(token.target, 7);
    assert.deepEqual(await fired(), ["anomaly"]);
  });
});

describeOnChain("anomalyContext", () => {
  it("gives the level of any target, or 0, for 18 gas", async () => {
    await credible.setAnomalyLevel(chain.other.target, 4);
    const found = await outcomes(
      [],
      [ph.anomalyContext(chain.other), ph.anomalyContext(chain.adopter)],
    );
    assert.deepEqual(
      found.map(({ value, gas }) => [value, gas]),
      [
        [[4n], 18],
        [[0n], 18],
      ],
    );
  });
});
