const assert = require("node:assert/strict");

const { concat, keccak256, MaxUint256, toBeHex, ZeroAddress } = require("ethers");

const { rpc } = require("../../host");
const { chain, describeOnChain } = require("../support/chain");
const {
  ASSERTION,
  expectGas,
  expectValues,
  outcomes,
  ph,
  POST_TX,
  postCall,
  PRE_TX,
  preCall,
  values,
} = require("../support/probe");
const {
  call,
  encode,
  invoke,
  mapStore,
  PLAY,
  revert,
  sload,
  sstore,
  tstore,
  word,
} = require("../support/script");

/** Slot 1 of the adopter holds 1 before each test. */
const seed = () =>
  beforeEach(() => rpc("hardhat_setStorageAt", chain.adopter.target, "0x1", word(1)));
const writes = (...list) => list.map((value) => sstore(1, value));

describeOnChain("load", () => {
  seed();

  it("reads the live state with the run's own writes, and zero from an unknown account", () => {
    const { adopter } = chain;
    return expectValues(writes(2), [
      [ph.load(adopter, word(1)), word(2)],
      [call(adopter, concat([PLAY, encode(writes(3))])), "0x"],
      [ph.load(adopter, word(1)), word(3)],
      [ph.forkPreTx(), undefined],
      [ph.load(adopter, word(1)), word(1)],
      [ph.load(toBeHex(0xdead, 20), word(1)), word(0)],
    ]);
  });

  it("costs 2,115 each time, and warms the slot", async () => {
    const [first, second, warmed, cold] = await outcomes(
      [],
      [ph.load(ASSERTION, word(50)), ph.load(ASSERTION, word(50)), sload(50), sload(51)],
    );
    assert.deepEqual([first.gas, second.gas, cold.gas - warmed.gas], [2115, 2115, 2000]);
  });

  it("answers malformed arguments with nothing, for 15 gas", async () => {
    const [{ ok, output, gas }] = await outcomes(
      [],
      [call(chain.ph, ph.load(chain.adopter, word(1)).data.slice(0, -2))],
    );
    assert.deepEqual([ok, output, gas], [true, "0x", 15]);
  });
});

describeOnChain("loadStateAt", () => {
  seed();

  it("reads each snapshot, of the adopter unless a target is named", () => {
    const { adopter, other } = chain;
    const script = [sstore(1, 2), call(adopter, writes(3)), call(other, writes(8)), sstore(1, 4)];
    return expectValues(script, [
      [ph.loadStateAt(word(1), PRE_TX), word(1)],
      [ph.loadStateAt(word(1), preCall(1)), word(2)],
      [ph.loadStateAt(word(1), postCall(1)), word(3)],
      [ph.loadStateAt(word(1), POST_TX), word(4)],
      [ph.loadStateAt(other, word(1), preCall(2)), word(0)],
      [ph.loadStateAt(other, word(1), postCall(2)), word(8)],
    ]);
  });

  it("ignores the live fork, the run's writes, and the call index of a transaction snapshot", async () => {
    const found = await values(writes(2), [
      call(chain.adopter, concat([PLAY, encode(writes(3))])),
      ph.forkPreTx(),
      ph.loadStateAt(word(1), [1, MaxUint256]),
      ph.load(chain.adopter, word(1)),
    ]);
    assert.deepEqual(found.slice(2), [word(2), word(1)]);
  });

  it("costs 2,115 with no discount for a second read", () =>
    expectGas(
      [],
      [
        [ph.loadStateAt(word(1), PRE_TX), 2115],
        [ph.loadStateAt(word(1), PRE_TX), 2115],
        [ph.loadStateAt(chain.other, word(1), POST_TX), 2115],
      ],
    ));
});

describeOnChain("getStateChanges", () => {
  seed();
  const history = () => ph.getStateChanges(chain.adopter, word(1));

  for (const [written, expected] of [
    [
      [5, 5, 15],
      [1, 5, 15],
    ],
    [
      [2, 1],
      [1, 2, 1],
    ],
    [[1], []],
    [[], []],
  ]) {
    it(`gives [${expected}] for a slot at 1 after the writes [${written}]`, () =>
      expectValues(writes(...written), [[history(), expected.map(word)]]));
  }

  it("leaves out reverted writes, and serves any address on any fork", async () => {
    const { other } = chain;
    const script = [call(other, [sstore(1, 7), revert()]), call(other, writes(8))];
    const [, changes] = await values(script, [ph.forkPreTx(), ph.getStateChanges(other, word(1))]);
    assert.deepEqual(changes, [word(0), word(8)]);
  });

  it("costs 15 and 16 for each entry of the undo journal, then 6 and 3 for each change", async () => {
    const gasAfter = async (script) => (await outcomes(script, [history()]))[0].gas;
    // Three entries come before the first frame, and the adopter's first touch is the fourth.
    const base = 15 + 16 * 4;
    const { other } = chain;
    for (const [script, extra] of [
      [[], 0],
      [[sload(9)], 16],
      [[tstore(9, 1)], 16],
      [writes(5, 15), 16 * 3 + 6 + 3 * 2],
      [[call(other)], 16 * 2],
      [[call(other, [], { value: 1 })], 16 * 3],
      [[call(other), call(other, [sstore(9, 1), revert()])], 16 * 2],
    ]) {
      assert.equal(
        await gasAfter(script),
        base + extra,
        JSON.stringify(script.map(({ op }) => op)),
      );
    }
  });
});

describeOnChain("forbidChangeForSlot and forbidChangeForSlots", () => {
  seed();

  it("are false for a change, even one that is restored, and true for anything less", () => {
    const { adopter, other } = chain;
    const script = [
      sstore(1, 1),
      sstore(2, 5),
      sstore(3, 5),
      sstore(3, 0),
      call(adopter, [sstore(4, 5), revert()]),
      call(other, [sstore(5, 5)]),
    ];
    return expectValues(script, [
      ...[true, false, false, true, true].map((ok, at) => [
        ph.forbidChangeForSlot(word(at + 1)),
        ok,
      ]),
      [ph.forbidChangeForSlots([1, 4, 5].map(word)), true],
      [ph.forbidChangeForSlots([1, 3].map(word)), false],
      [ph.forbidChangeForSlots([]), true],
    ]);
  });

  it("cost 18 and 2,100 for each slot", () =>
    expectGas(
      [],
      [
        [ph.forbidChangeForSlot(word(1)), 2118],
        [ph.forbidChangeForSlots([1, 2, 3].map(word)), 18 + 6300],
      ],
    ));
});

describeOnChain("the mapping readers", () => {
  const BASE = 3;
  const keys = () => ph.changedMappingKeys(chain.adopter, word(BASE));
  const slotOf = (key) => keccak256(concat([key, word(BASE)]));

  it("list each written key once, in order of first write, same-value writes included", () =>
    expectValues(
      [
        mapStore(BASE, word(9), 1),
        mapStore(BASE, word(2), 0),
        mapStore(BASE, word(9), 2),
        mapStore(BASE, "0x6869", 1),
      ],
      [[keys(), [word(9), word(2), "0x6869"]]],
    ));

  it("find a struct's field up to offset 255", () =>
    expectValues(
      [
        mapStore(BASE, word(1), 1, 255),
        mapStore(BASE, word(2), 1, 256),
        mapStore(BASE, word(3), 1, MaxUint256),
      ],
      [[keys(), [word(1)]]],
    ));

  it("miss other mappings, other contracts, reverted writes, nested mappings and hashes made elsewhere", () => {
    const { adopter, other } = chain;
    const script = [
      mapStore(BASE + 1, word(1), 1),
      call(other, [mapStore(BASE, word(2), 1)]),
      call(adopter, [mapStore(BASE, word(3), 1), revert()]),
      mapStore(slotOf(word(4)), word(5), 1),
      sstore(slotOf(word(6)), 1),
    ];
    return expectValues(script, [
      [keys(), []],
      [ph.changedMappingKeys(adopter, slotOf(word(4))), [word(5)]],
    ]);
  });

  it("give a Solidity mapping's address keys as 32 bytes", () => {
    const { token, user } = chain;
    return expectValues(
      [invoke(token, "move", ZeroAddress, user, 7)],
      [
        [ph.changedMappingKeys(token, word(0)), [word(user)]],
        [ph.mappingValueDiff(token, word(0), word(user), 0), [word(0), word(7), true]],
      ],
    );
  });

  it("diff an entry under an unpadded key, with an offset that wraps", () => {
    const diff = (key, field) => ph.mappingValueDiff(chain.adopter, word(BASE), key, field);
    return expectValues(
      [
        mapStore(BASE, "0x6869", 5, MaxUint256),
        mapStore(BASE, word(1), 5),
        mapStore(BASE, word(1), 0),
      ],
      [
        [diff("0x6869", MaxUint256), [word(0), word(5), true]],
        [diff("0x6869", 0), [word(0), word(0), false]],
        [diff(word(1), 0), [word(0), word(0), false]],
      ],
    );
  });

  it("cost 15 and 3 for each word of the result, and the diff two slot reads more", () =>
    expectGas(
      [mapStore(BASE, word(1), 1)],
      [
        [keys(), 15, 3],
        [ph.mappingValueDiff(chain.adopter, word(BASE), word(1), 0), 15 + 4200, 3],
      ],
    ));
});
