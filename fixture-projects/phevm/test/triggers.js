const assert = require("node:assert/strict");

const { concat, getCreateAddress, toBeHex, ZeroAddress } = require("ethers");

const { credible, ethers, rpc } = require("../../host");
const { actorCode, chain, describeOnChain, ENDOWMENT, transaction } = require("../support/chain");
const {
  ASSERTION,
  FIRST,
  judge,
  on,
  outcomesOf,
  ph,
  probe,
  SECOND,
  send,
} = require("../support/probe");
const {
  addressOf,
  call,
  callcode,
  create,
  create2,
  delegatecall,
  invoke,
  must,
  revert,
  sstore,
  staticcall,
  tstore,
  word,
} = require("../support/script");

const [A, B] = ["0xaaaaaaaa", "0xbbbbbbbb"];

/** The functions of `EveryTrigger` that a transaction runs, in alphabetical order. */
async function fired(request) {
  const { runs } = await credible.simulate(request);
  return runs.map((run) => run.fn).sort();
}

const guard = (adopter) =>
  credible.register({
    adopter: addressOf(adopter),
    assertion: "EveryTrigger",
    args: [chain.token.target, 1],
  });

describeOnChain("a trigger", () => {
  beforeEach(() => guard(chain.adopter));

  const CALLED = ["anyCall", "txEnd"];
  const byRouter = (...steps) => transaction(chain.router, steps);
  const byAdopter = (...steps) => transaction(chain.adopter, steps);
  const move = (from, to, value, token = chain.token) => invoke(token, "move", from, to, value);

  const cases = {
    "a transaction that leaves the adopter alone": [
      () => byRouter(call(chain.other, [sstore(7, 1)], { selector: A, value: 1 })),
      [],
    ],
    "a call at any depth": [() => byRouter(call(chain.other, [call(chain.adopter)])), CALLED],
    "a static call": [() => byRouter(staticcall(chain.adopter, A)), [...CALLED, "oneCall"]],
    "each of two calls": [
      () => byRouter(call(chain.adopter, B), staticcall(chain.adopter, B)),
      [...CALLED, "eachCall", "eachCall"],
    ],
    "the adopter's delegatecall, under its selector": [
      () => byAdopter(delegatecall(chain.other, A)),
      [...CALLED, "oneCall"],
    ],
    "both records of a call through a proxy": [
      () => transaction(chain.adopter, [delegatecall(chain.other, B)], { selector: B }),
      [...CALLED, "eachCall", "eachCall"],
    ],
    "a delegatecall to the adopter's code": [
      () => byRouter(delegatecall(chain.adopter, [sstore(7, 1)], { selector: A })),
      [],
    ],
    "a call that reverts and is caught": [
      () =>
        byRouter(
          call(chain.adopter, [sstore(7, 1), move(ZeroAddress, chain.adopter, 1), revert()], {
            value: 1,
          }),
        ),
      [],
    ],
    "a call inside a call that reverts": [
      () => byRouter(call(chain.other, [call(chain.adopter, B), revert()])),
      [],
    ],
    "a call from a constructor that fails": [
      () => byRouter(create(actorCode([call(chain.adopter, [sstore(7, 1)]), revert()]))),
      CALLED,
    ],
    "a write to the watched slot": [
      () => byAdopter(sstore(7, 1)),
      [...CALLED, "anySlot", "oneSlot"],
    ],
    "a write to another slot": [() => byAdopter(sstore(8, 1)), [...CALLED, "anySlot"]],
    "a write of the value that the slot holds": [() => byAdopter(sstore(7, 0)), CALLED],
    "a slot that is changed and restored": [
      () => byAdopter(sstore(7, 1), sstore(7, 0)),
      [...CALLED, "anySlot", "oneSlot"],
    ],
    "a transient write": [() => byAdopter(tstore(7, 1)), CALLED],
    "the transaction's own value": [
      () => transaction(chain.adopter, [], { data: "0x", value: 1 }),
      [...CALLED, "balance"],
    ],
    "ETH that leaves": [
      () => byAdopter(call(chain.user, "0x", { value: 1 })),
      [...CALLED, "balance"],
    ],
    "ETH that comes and goes": [
      () => byRouter(call(chain.adopter, [call(chain.router, "0x", { value: 1 })], { value: 1 })),
      [...CALLED, "balance"],
    ],
    "no value, value to itself and value by CALLCODE": [
      () =>
        byAdopter(
          call(chain.user, "0x"),
          call(chain.adopter, [], { value: 1 }),
          callcode(chain.other, [], { value: 1 }),
        ),
      CALLED,
    ],
    "a CREATE without value": [() => byAdopter(create("0x")), [...CALLED, "balance"]],
    "a CREATE2 without value": [() => byAdopter(create2("0x")), [...CALLED, "balance"]],
    "a creation that fails": [() => byAdopter(create("0x5f5ffd", 1)), CALLED],
    "tokens that arrive with no call, even none": [
      () => byRouter(move(ZeroAddress, chain.adopter, 0)),
      ["erc20"],
    ],
    "tokens that leave with no call": [
      () => byRouter(move(ZeroAddress, chain.adopter, 5), move(chain.adopter, chain.user, 5)),
      ["erc20"],
    ],
    "tokens between third parties": [() => byRouter(move(ZeroAddress, chain.user, 5)), []],
    "another token": [() => byRouter(move(ZeroAddress, chain.adopter, 5, chain.otherToken)), []],
  };
  for (const [situation, [request, expected]] of Object.entries(cases)) {
    it(`for ${situation}: ${expected.join(", ") || "nothing"}`, async () => {
      assert.deepEqual(await fired(request()), expected.toSorted());
    });
  }

  it("is named in the verdict", async () => {
    const { token } = chain;
    const script = [
      call(chain.adopter, [sstore(7, 1)], { selector: A, value: 1 }),
      call(chain.adopter, B),
      move(ZeroAddress, chain.adopter, 1),
    ];
    await credible.setAnomalyLevel(token.target, 1);
    const { runs } = await credible.simulate(byRouter(...script));
    assert.deepEqual(Object.fromEntries(runs.map((run) => [run.fn, run.trigger])), {
      anyCall: "any call",
      oneCall: `call to ${A}`,
      anySlot: "any storage change",
      oneSlot: "storage change in slot 0x7",
      balance: "balance change",
      eachCall: `each call to ${B}`,
      txEnd: "end of transaction",
      erc20: `ERC-20 change of ${token.target}`,
      inflow: `cumulative inflow of ${token.target} above 5000 bps in 3600 s`,
      anomaly: `anomaly on ${token.target} at sensitivity 7`,
    });
  });

  it("runs nothing for a transaction that reverts by itself", async () => {
    const { status, runs } = await credible.simulate(byAdopter(sstore(7, 1), revert()));
    assert.deepEqual([status, runs], ["reverted", []]);
  });

  it("takes neither a gas payment, a refund nor a tip for a balance change", async () => {
    const { miner } = await rpc("eth_getBlockByNumber", "latest", false);
    await guard(chain.user);
    await guard(miner);
    assert.deepEqual(await fired(transaction(chain.other, [], { gasPrice: 9_000_000_000n })), []);
  });

  it("takes its own creation for a balance change of the new contract", async () => {
    await guard(getCreateAddress({ from: chain.router.target, nonce: 1 }));
    assert.deepEqual(await fired(byRouter(create("0x"))), ["balance", "txEnd"]);
  });

  describe("for a SELFDESTRUCT towards the adopter", () => {
    // PUSH20 adopter, SELFDESTRUCT
    const bequest = () => concat(["0x73", chain.adopter.target, "0xff"]);

    it("fires at both ends when the contract is older, even with no balance", async () => {
      const old = toBeHex(0x1d1d, 20);
      await rpc("hardhat_setCode", old, bequest());
      assert.deepEqual(await fired(byRouter(call(old))), ["balance", "txEnd"]);
      await credible.clear();
      await guard(old);
      assert.deepEqual(await fired(byRouter(call(old))), ["anyCall", "balance", "txEnd"]);
    });

    it("does not fire when the contract is new, although its ETH arrives", async () => {
      assert.deepEqual(await fired(byRouter(create(bequest(), 5))), []);
      await send(byRouter(create(bequest(), 5)));
      assert.equal(
        BigInt(await rpc("eth_getBalance", chain.adopter.target, "latest")),
        ENDOWMENT + 5n,
      );
    });
  });
});

describeOnChain("the number of runs", () => {
  const count = async (subject, triggers) =>
    (await judge(subject, [], { triggers })).runs.map((run) => run.fn);
  const busy = () => [
    call(chain.adopter, [sstore(1, 1), sstore(2, 1)], { selector: A }),
    call(chain.adopter, A),
    call(chain.user, "0x", { value: 1 }),
    invoke(chain.token, "move", ZeroAddress, chain.adopter, 5),
  ];

  it("is one for a function, however many of its plain triggers match", async () => {
    const triggers = [
      on.registerCallTrigger(FIRST),
      on.registerCallTrigger(FIRST, A),
      on.registerStorageChangeTrigger(FIRST),
      on.registerStorageChangeTrigger(FIRST, word(2)),
      on.registerBalanceChangeTrigger(FIRST),
      on.registerTxEndTrigger(FIRST),
      on.registerErc20ChangeTrigger(FIRST, chain.token),
      on.registerTxEndTrigger(SECOND),
    ];
    assert.deepEqual(await count(busy(), triggers), ["first", "second"]);
  });

  it("is one for each call and function of a per-call trigger, and repeats of it collapse", async () => {
    const triggers = [FIRST, FIRST, SECOND].map((fn) => on.registerFnCallTrigger(fn, A));
    assert.deepEqual(await count(busy(), triggers), ["first", "first", "second", "second"]);
  });

  it("adds one without a context when the function has a plain trigger too", async () => {
    const triggers = [on.registerFnCallTrigger(FIRST, A), on.registerCallTrigger(FIRST, A)];
    const { runs } = await judge(busy(), [ph.context()], { triggers });
    assert.deepEqual(runs.map((run) => outcomesOf(run)[0].ok).sort(), [false, true, true]);
  });

  it("is one for each breached watcher, with its own window", async () => {
    const triggers = [100, 200].map((seconds) =>
      on.watchCumulativeInflow(chain.token, 0, seconds, FIRST),
    );
    const { runs } = await judge(busy(), [ph.inflowContext()], { triggers });
    const windows = runs
      .map((run) => outcomesOf(run)[0].value)
      .map((context) => context[6] - context[5]);
    assert.deepEqual(windows, [100n, 200n]);
  });

  it("is one for each adopter of an assertion, and a second registration adds none", async () => {
    const { adopter, other } = chain;
    for (const each of [adopter, other, adopter]) await guard(each);
    const { runs } = await credible.simulate(transaction(adopter, [call(other)]));
    const called = runs.filter((run) => run.fn === "anyCall").map((run) => run.adopter);
    assert.deepEqual(called.sort(), [adopter.target, other.target].sort());
  });

  it("counts calldata under four bytes as selector zero", async () => {
    const triggers = [on.registerCallTrigger(FIRST, "0x00000000")];
    assert.deepEqual(await count([], triggers), []);
    assert.deepEqual(await count([call(chain.adopter, "0xaaaaaa")], triggers), ["first"]);
  });
});

describeOnChain("the trigger recorder", () => {
  const registering = (...triggers) => probe([], { triggers });

  it("keeps a trigger whose frame reverted", async () => {
    const triggers = [call(ASSERTION, [on.registerCallTrigger(SECOND), revert()])];
    assert.equal((await judge([], [], { triggers })).runs[0].fn, "second");
  });

  it("accepts a selector that is no function, and that run then fails", async () => {
    const assertion = await ethers.getContractFactory("WrongSelector");
    await credible.register({ adopter: chain.adopter.target, assertion });
    const { status, runs } = await credible.simulate(transaction(chain.adopter));
    assert.deepEqual([status, runs[0].fn, runs[0].revertData], ["violated", A, "0x"]);
  });

  it("takes windows from 10 to 2^64 - 1 seconds, and sensitivities from 1 to 10", async () => {
    const { token } = chain;
    for (const watch of [on.watchCumulativeOutflow, on.watchCumulativeInflow]) {
      for (const seconds of [10n, 2n ** 64n - 1n])
        await registering(must(watch(token, 0, seconds, FIRST)));
      for (const seconds of [9n, 2n ** 64n]) {
        await assert.rejects(
          registering(must(watch(token, 0, seconds, FIRST))),
          new RegExp(`Failed to call triggers function: .* not ${seconds}`),
        );
      }
    }
    for (const level of [1, 10]) await registering(must(on.watchAnomaly(token, FIRST, level)));
    for (const level of [0, 11]) {
      await assert.rejects(
        registering(must(on.watchAnomaly(token, FIRST, level))),
        new RegExp(`sensitivity must be from 1 to 10, not ${level}`),
      );
    }
  });

  it("reverts on an unknown function and on malformed arguments", async () => {
    await assert.rejects(registering(must(call(chain.recorder, A))), /Fn selector not found/);
    const cut = on.registerCallTrigger(FIRST).data.slice(0, 12);
    await assert.rejects(
      registering(must(call(chain.recorder, cut))),
      /Failed to decode call inputs/,
    );
  });

  it("records nothing in a constructor", () =>
    assert.rejects(
      probe([], { setup: [on.registerCallTrigger(FIRST)], triggers: [] }),
      /No triggers recorded in assertion contract/,
    ));
});
