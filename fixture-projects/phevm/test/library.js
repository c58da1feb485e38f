const assert = require("node:assert/strict");

const { id, toBeHex, ZeroAddress, ZeroHash } = require("ethers");

const { credible } = require("../../host");
const { chain, describeOnChain, transaction } = require("../support/chain");
const {
  expectValues,
  library,
  outcomes,
  POST_TX,
  postCall,
  PRE_TX,
  values,
} = require("../support/probe");
const {
  call,
  invoke,
  mapStore,
  revert,
  sstore,
  staticcall,
  TRANSFER,
  word,
} = require("../support/script");

const A = "0xaaaaaaaa";
const APPROVAL = id("Approval(address,address,uint256)");
const [ann, bob] = [0x11, 0x22].map((number) => toBeHex(number, 20));

/** The result of a pure function, which needs no run. */
async function pure(name, ...args) {
  const result = await chain.library[name].staticCallResult(...args);
  return result.length > 1 ? result.toArray(true) : result.toArray(true)[0];
}

describeOnChain("Assertion", () => {
  it("names the four snapshots, and a filter for successful calls at any depth", async () => {
    assert.deepEqual(await pure("snapshots", 7), [
      [0n, 0n],
      [1n, 0n],
      [2n, 7n],
      [3n, 7n],
    ]);
    assert.deepEqual(await pure("successOnlyFilter"), [0n, 0n, 2n ** 32n - 1n, false, true]);
  });

  it("lists successful calls up to a limit", async () => {
    const { adopter } = chain;
    const script = [
      call(adopter, [revert()], { selector: A }),
      staticcall(adopter, A),
      call(adopter, A),
    ];
    const found = await values(script, [
      library.matchingCalls(adopter, A, 9),
      library.matchingCalls(adopter, A, 1),
    ]);
    assert.deepEqual(
      found.map((calls) => calls.map(([callId]) => callId)),
      [[1n, 2n], [1n]],
    );
  });

  it("logs from a run, and not from the constructor or triggers()", async () => {
    await credible.register({
      adopter: chain.adopter.target,
      assertion: "EveryTrigger",
      args: [chain.token.target, 1],
    });
    const { runs } = await credible.simulate(transaction(chain.adopter));
    assert.deepEqual(
      runs.flatMap((run) => run.logs),
      ["from a run"],
    );
  });
});

describeOnChain("StateChanges", () => {
  const packed = (1n << 200n) | BigInt(ann);
  const typed = [
    [ZeroHash, word(packed), word(1n << 200n)],
    [0n, packed, 1n << 200n],
    [ZeroAddress, ann, ZeroAddress],
    [false, true, true],
  ];
  const twice = (write) => [write(packed), write(1n << 200n)];

  it("reads a slot, an entry and a field: addresses by their low bits, flags by any bit", () => {
    const { adopter } = chain;
    const script = [
      ...twice((value) => sstore(3, value)),
      ...twice((value) => mapStore(3, word(8), value)),
      ...twice((value) => mapStore(3, word(9), value, 2)),
    ];
    return expectValues(script, [
      [library.slotHistory(adopter, word(3)), typed],
      [library.entryHistory(adopter, word(3), 8), typed],
      [library.fieldHistory(adopter, word(3), 9, 2), typed],
      [library.entryHistory(adopter, word(3), 9), [[], [], [], []]],
    ]);
  });
});

describeOnChain("ForkUtils", () => {
  const read = (fork) => library.read(chain.gauge, invoke(chain.gauge, "totalAssets").data, fork);

  it("decodes a view at a snapshot", () =>
    expectValues(
      [invoke(chain.gauge, "set", 1, 0)],
      [
        [read(PRE_TX), [ZeroHash, 0n, 0n, ZeroAddress, false]],
        [read(POST_TX), [word(1), 1n, 1n, toBeHex(1, 20), true]],
      ],
    ));

  it("reverts when the view fails, or when under 500,000 gas is left for it", async () => {
    const balance = (token, key) => ({ ...library.readBalance(token, ann, POST_TX), key });
    const found = await outcomes(
      [],
      [balance(chain.gauge, 520_000), balance(chain.token, 520_000), balance(chain.token, 505_000)],
    );
    assert.deepEqual(
      found.map(({ ok, error }) => error ?? ok),
      ["staticcallAt failed", true, false],
    );
  });

  it("reads a balance, and the sum of the transfers between two parties so far", () => {
    const { token } = chain;
    const script = [
      [ZeroAddress, ann, 9],
      [ann, bob, 2],
      [bob, ann, 1],
      [ann, bob, 3],
    ].map((args) => invoke(token, "move", ...args));
    return expectValues(script, [
      [library.readBalance(token, bob, POST_TX), 4n],
      [library.transferred(token, ann, bob, POST_TX), 5n],
      [library.transferred(token, ann, bob, postCall(3)), 2n],
      [library.transferred(token, ZeroAddress, bob, POST_TX), 0n],
    ]);
  });

  it("gives a decrease, and zero for an increase", async () => {
    assert.deepEqual([await pure("consumed", 5, 3), await pure("consumed", 3, 5)], [2n, 0n]);
  });
});

describeOnChain("the small libraries", () => {
  const event = (signature, emitter = ann) => [[signature, word(ann), word(bob)], word(5), emitter];

  it("Sensitivity accepts levels 1 to 10, and recommends 7", async () => {
    for (const [level, valid] of [
      [0, false],
      [1, true],
      [10, true],
      [11, false],
    ]) {
      assert.deepEqual(await pure("sensitivity", level), [valid, [1n, 7n, 10n]]);
    }
  });

  it("LogUtils matches a log by signature and emitter", async () => {
    assert.deepEqual(await pure("describe", event(TRANSFER), ann, TRANSFER), [
      TRANSFER,
      true,
      true,
      true,
    ]);
    assert.deepEqual(await pure("describe", event(TRANSFER), bob, TRANSFER), [
      TRANSFER,
      true,
      false,
      false,
    ]);
    assert.deepEqual(await pure("describe", [[], "0x", ann], ann, TRANSFER), [
      ZeroHash,
      false,
      true,
      false,
    ]);
  });

  it("LogUtils gives a log without topics the zero signature", async () => {
    const described = await pure("describe", [[], "0x", ann], ann, ZeroHash);
    assert.deepEqual(described, [ZeroHash, true, true, true]);
  });

  it("LogUtils converts to and from topics, and panics past the last", async () => {
    assert.deepEqual(await pure("parameter", event(TRANSFER), 1), [word(bob), 0x22n, bob, true]);
    assert.deepEqual(await pure("topics", ann, 5), [word(ann), word(5)]);
    await assert.rejects(pure("parameter", event(TRANSFER), 2), /0x32/);
  });

  it("LogUtils finds the first match, and counts them all", async () => {
    const later = event(TRANSFER).with(1, word(6));
    const logs = [event(APPROVAL), event(TRANSFER, bob), event(TRANSFER), later];
    assert.deepEqual(await pure("search", logs, ann, TRANSFER), [true, event(TRANSFER), 2n]);
    assert.deepEqual(await pure("search", logs, bob, APPROVAL), [
      false,
      [[], "0x", ZeroAddress],
      0n,
    ]);
  });

  it("IERC20LogUtils builds queries, and decodes only logs of the exact shape", async () => {
    assert.deepEqual(await pure("queries", ann), [
      [ann, TRANSFER],
      [ann, APPROVAL],
    ]);
    for (const [kind, own, other] of [
      ["Transfer", TRANSFER, APPROVAL],
      ["Approval", APPROVAL, TRANSFER],
    ]) {
      const good = event(own);
      assert.deepEqual(await pure(`decode${kind}s`, [good]), [[ann, ann, bob, 5n]]);
      for (const bad of [event(other), good.with(0, [...good[0], ZeroHash]), good.with(1, "0x")]) {
        await assert.rejects(
          pure(`decode${kind}s`, [good, bad]),
          new RegExp(`IERC20LogUtils: invalid ${kind} log`),
        );
      }
    }
  });
});
