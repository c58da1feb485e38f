const assert = require("node:assert/strict");

const { MaxUint256, ZeroAddress } = require("ethers");

const { credible, helpers, rpc } = require("../../host");
const { chain, describeOnChain, transaction } = require("../support/chain");
const {
  FIRST,
  on,
  outcomes,
  outcomesOf,
  ph,
  probe,
  SECOND,
  send,
  valuesOf,
} = require("../support/probe");
const { call, invoke, logTransfer, revert } = require("../support/script");

const WINDOW = 100n;

describeOnChain("a flow watcher", () => {
  let start;
  const out = (amount) => invoke(chain.token, "move", chain.adopter, chain.user, amount);
  const into = (amount) => invoke(chain.token, "move", ZeroAddress, chain.adopter, amount);
  const outflow = (bps = 2500, seconds = WINDOW, fn = FIRST) =>
    on.watchCumulativeOutflow(chain.token, bps, seconds, fn);
  const inflow = (bps = 2500) => on.watchCumulativeInflow(chain.token, bps, WINDOW, FIRST);
  const READERS = () => [
    ph.outflowContext(),
    ph.outflowRate(),
    ph.inflowContext(),
    ph.inflowRate(),
  ];
  const ZEROS = [ZeroAddress, 0n, 0n, 0n, 0n, 0n, 0n];

  const observer = (...triggers) => probe(READERS(), { triggers });
  const breaker = (...triggers) => probe([revert()], { triggers });

  /** Sends the steps that many seconds after `start`. The adopter is never called. */
  async function at(seconds, ...steps) {
    await rpc("evm_setNextBlockTimestamp", Number(start) + seconds);
    return send(transaction(chain.router, steps));
  }
  const statusAt = async (...args) => (await at(...args)).status;
  const readAt = async (...args) => valuesOf(outcomesOf((await at(...args)).runs[0]));

  /** The adopter holds 100 tokens. */
  beforeEach(async () => {
    await chain.token.rebase(chain.adopter, 100);
    start = BigInt((await rpc("eth_getBlockByNumber", "latest", false)).timestamp) + 1000n;
  });

  it("fires strictly above its threshold, in either direction", async () => {
    await breaker(outflow(), inflow(5000));
    const statuses = [];
    for (const step of [out(25), out(26), into(50), into(51)]) {
      statuses.push((await credible.simulate(transaction(chain.router, [step]))).status);
    }
    assert.deepEqual(statuses, ["skipped", "violated", "skipped", "violated"]);
  });

  it("adds up transactions, and counts neither a rejected one nor a simulation", async () => {
    await breaker(outflow());
    assert.equal(await statusAt(0, out(15)), "skipped");
    assert.equal(await statusAt(1, out(11)), "violated");
    await credible.simulate(transaction(chain.router, [out(10)]));
    assert.equal(await statusAt(2, out(10)), "skipped");
    assert.equal(await statusAt(3, out(1)), "violated");
  });

  it("does not count a transaction that reverts by itself", async () => {
    await breaker(outflow());
    await assert.rejects(
      chain.user.sendTransaction(transaction(chain.router, [out(25), revert()])),
    );
    assert.equal(await statusAt(0, out(25)), "skipped");
  });

  it("goes by net flow, so that a net of zero never fires, even at threshold 0", async () => {
    await breaker(outflow(0), inflow(0));
    assert.equal(await statusAt(0, out(90), into(90)), "skipped");
    assert.equal(await statusAt(1, out(90), into(89)), "violated");
  });

  it("keeps a flow until the window's last second, and then drops it", async () => {
    await breaker(outflow());
    await at(0, out(25));
    assert.equal(await statusAt(100, out(1)), "violated");
    assert.equal(await statusAt(101, out(18)), "skipped");
    assert.equal(await statusAt(102, out(1)), "violated");
  });

  it("follows time.increase", async () => {
    await breaker(outflow(2500, 3600));
    const withdraw = async (amount) =>
      (await send(transaction(chain.router, [out(amount)]))).status;
    await withdraw(25);
    await helpers.time.increase(3000);
    assert.equal(await withdraw(1), "violated");
    await helpers.time.increase(1000);
    assert.equal(await withdraw(1), "skipped");
  });

  it("rolls back with a snapshot", async () => {
    await breaker(outflow());
    await at(0, out(10));
    const snapshot = await rpc("evm_snapshot");
    await at(1, out(15));
    await rpc("evm_revert", snapshot);
    assert.equal(await statusAt(1, out(16)), "violated");
    assert.equal(await statusAt(2, out(15)), "skipped");
  });

  it("knows nothing from before its registration", async () => {
    await chain.user.sendTransaction(transaction(chain.router, [out(20)]));
    await breaker(outflow());
    assert.equal(await statusAt(0, out(20)), "skipped");
    assert.equal(await statusAt(1, out(1)), "violated");
  });

  it("keeps one history that serves windows of different lengths", async () => {
    await observer(outflow(1000, 10n, FIRST), outflow(2500, 1000n, SECOND));
    const fns = async (...args) => (await at(...args)).runs.map((run) => run.fn);
    assert.deepEqual(await fns(0, out(20)), ["first"]);
    assert.deepEqual(await fns(500, out(6)), ["second"]);
  });

  it("sees neither self-transfers, silent rebases nor other tokens", async () => {
    const { adopter, token, otherToken } = chain;
    await observer(outflow(0));
    await at(0, out(1));
    const unseen = [
      invoke(token, "move", adopter, adopter, 50),
      invoke(token, "rebase", adopter, 0),
      invoke(otherToken, "move", ZeroAddress, adopter, 1),
    ];
    assert.equal(await statusAt(1, ...unseen), "skipped");
  });

  it("lets a transaction through when the function passes, and fires again on an inflow that leaves it breached", async () => {
    await observer(outflow());
    assert.equal(await statusAt(0, out(40)), "passed");
    assert.equal(await statusAt(1, into(14)), "passed");
    assert.equal(await statusAt(2, into(1)), "skipped");
  });

  it("gives the totals and the rates of an outflow, and zeros for the other direction", async () => {
    await observer(outflow());
    await at(0, out(5));
    await at(10, out(33), into(3));
    await at(20, into(8));
    const window = [100n, start, start + WINDOW];
    // A block's rate is its net flow over 10 seconds; the mean is over 30 + 10 seconds.
    assert.deepEqual(await readAt(30, out(2)), [
      [chain.token.target, 29n, 40n, 2900n, ...window],
      [chain.token.target, 300n, 20n, 2900n / 40n, ...window],
      ZEROS,
      ZEROS,
    ]);
  });

  it("gives those of an inflow, against the balance before the oldest flow that is kept", async () => {
    await observer(inflow());
    await at(0, out(70));
    await at(50, into(7));
    const window = [30n, start + 50n, start + 50n + WINDOW];
    assert.deepEqual(await readAt(120, into(3)), [
      ZEROS,
      ZEROS,
      [chain.token.target, 10n, 10n, 3333n, ...window],
      [chain.token.target, 233n, 100n, 100_000n / (30n * 80n), ...window],
    ]);
  });

  it("puts the transactions of one block in one bucket", async () => {
    await observer(outflow());
    await rpc("evm_setAutomine", false);
    try {
      const first = await chain.user.sendTransaction(transaction(chain.router, [out(20)]));
      const second = await chain.user.sendTransaction(
        transaction(chain.router, [out(10)], { nonce: first.nonce + 1 }),
      );
      await rpc("evm_mine");
      const [totals, rates] = valuesOf(outcomesOf((await credible.verdict(second.hash)).runs[0]));
      assert.deepEqual([totals[1], totals[4], ...rates.slice(1, 4)], [30n, 100n, 300n, 300n, 300n]);
    } finally {
      await rpc("evm_setAutomine", true);
    }
  });

  it("fires on any net flow from a balance of zero, with the greatest figures", async () => {
    await chain.token.rebase(chain.adopter, 0);
    await observer(inflow(MaxUint256));
    await at(0, into(1));
    const [, , totals, rates] = await readAt(1, into(1), out(1));
    assert.deepEqual(
      [totals.slice(1, 5), rates.slice(1, 4)],
      [
        [1n, 2n, MaxUint256, 0n],
        [MaxUint256, 0n, MaxUint256],
      ],
    );
  });

  it("takes a balance that cannot be read for zero", async () => {
    const { adopter, other, user } = chain;
    await observer(on.watchCumulativeOutflow(other, 9999, 2n ** 64n - 1n, FIRST));
    const [totals] = await readAt(0, call(other, [logTransfer(adopter, user, 1)]));
    assert.deepEqual(totals.slice(4), [0n, start, 2n ** 64n - 1n]);
  });

  it("gives zeros in any other run, for 15 gas and 3 for each word", async () => {
    const found = await outcomes([out(50)], READERS());
    assert.deepEqual(
      found.map(({ value, gas }) => [value, gas]),
      Array(4).fill([ZEROS, 15 + 3 * 7]),
    );
  });

  it("is registered by the library with its arguments in order", async () => {
    await credible.register({
      adopter: chain.adopter.target,
      assertion: "EveryTrigger",
      args: [chain.token.target, 1],
    });
    const fns = async (step) =>
      (await credible.simulate(transaction(chain.router, [step]))).runs.map((run) => run.fn);
    assert.deepEqual(
      [await fns(out(25)), await fns(out(26)), await fns(into(50)), await fns(into(51))],
      [["erc20"], ["erc20", "outflow"], ["erc20"], ["erc20", "inflow"]],
    );
  });
});
