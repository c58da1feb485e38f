const assert = require("node:assert/strict");

const { ZeroHash } = require("ethers");

const { credible, rpc } = require("../../host");
const { chain, describeOnChain, transaction } = require("../support/chain");
const { STRICT } = require("../support/mode");
const {
  ASSERTION,
  expectGas,
  FIRST,
  on,
  outcomes,
  outcomesOf,
  ph,
  probe,
  SECOND,
  send,
  values,
  valuesOf,
} = require("../support/probe");
const { call, invoke, PLAY, revert, word } = require("../support/script");

const [A, B] = ["0xaaaaaaaa", "0xbbbbbbbb"];
const KEY = word(1);

// Strict mode has no store, which portability.js shows.
if (!STRICT) {
  describeOnChain("the persistent store", () => {
    const read = () => [ph.exists(KEY), ph.load(KEY), ph.values_left()];
    const EMPTY = [false, ZeroHash, 1024n];
    const FILLED = [true, word(7), 1023n];
    const poke = (selector = PLAY) => transaction(chain.adopter, [], { selector });

    /** An assertion that reads the store, and then writes to it. */
    const keeper = (options) => probe([...read(), ph.store(KEY, word(7))], options);
    const seen = ({ runs }, at = 0) => valuesOf(outcomesOf(runs[at])).slice(0, 3);

    it("carries a value to the next transaction", async () => {
      await keeper();
      assert.deepEqual(
        [seen(await send(poke())), seen(await send(poke())), seen(await send(poke()))],
        [EMPTY, FILLED, FILLED],
      );
    });

    it("commits nothing from a simulation, or from a transaction that another assertion rejects", async () => {
      await keeper();
      await probe([revert()], { triggers: [on.registerCallTrigger(FIRST, A)] });
      await credible.simulate(poke());
      assert.equal((await send(poke(A))).status, "violated");
      assert.deepEqual(seen(await send(poke(B))), EMPTY);
    });

    it("rolls back with a snapshot", async () => {
      await keeper();
      const snapshot = await rpc("evm_snapshot");
      await send(poke());
      await rpc("evm_revert", snapshot);
      assert.deepEqual(seen(await send(poke())), EMPTY);
    });

    it("belongs to one registration", async () => {
      await keeper();
      await send(poke());
      await keeper({ adopter: chain.other.target });
      assert.deepEqual(seen(await send(transaction(chain.other))), EMPTY);
    });

    it("hides a run's values from the other runs of the transaction", async () => {
      await keeper({ triggers: [on.registerCallTrigger(FIRST), on.registerCallTrigger(SECOND)] });
      assert.deepEqual(seen(await send(poke()), 1).slice(0, 2), EMPTY.slice(0, 2));
    });

    it("forgets the write of a frame that reverts", async () => {
      const [, frame, ...after] = await outcomes(
        [],
        [call(ASSERTION, [ph.store(KEY, word(7)), revert()]), ...read()],
      );
      assert.deepEqual([frame.ok, valuesOf(after)], [false, EMPTY]);
    });

    it("counts a stored zero as a value", async () => {
      assert.deepEqual((await values([], [ph.store(KEY, ZeroHash), ...read()])).slice(1), [
        true,
        ZeroHash,
        1023n,
      ]);
    });

    it("holds 1,024 keys, and then only takes new values for them", async () => {
      const [, left, extra, again] = await outcomes(
        [],
        [
          invoke(chain.filler, "fill", 1024),
          ph.values_left(),
          ph.store(word(1024), KEY),
          ph.store(KEY, KEY),
        ],
      );
      assert.deepEqual(
        [left.value, extra.error, again.ok],
        [0n, "store: all 1024 keys are in use", true],
      );
    });

    it("costs 15, 2,100 for a key and 3 for a result", () =>
      expectGas(
        [],
        [
          [ph.store(KEY, KEY), 2115],
          [ph.load(KEY), 2118],
          [ph.exists(KEY), 2118],
          [ph.values_left(), 18],
        ],
      ));
  });
}
