const assert = require("node:assert/strict");

const { concat, MaxUint256, toBeHex, ZeroAddress, ZeroHash } = require("ethers");

const { chain, describeOnChain } = require("../support/chain");
const {
  expectErrors,
  expectGas,
  expectValues,
  ph,
  POST_TX,
  postCall,
  PRE_TX,
  preCall,
  values,
  words,
} = require("../support/probe");
const { call, log, logTransfer, revert, TRANSFER, word } = require("../support/script");

const [X, Y] = [word(0xa), word(0xb)];
const EVERY = [ZeroAddress, ZeroHash];

describeOnChain("the log readers", () => {
  /** Call 1 emits two logs, the second from call 2 beneath it. A reverted call emits one more. */
  function scene() {
    const { adopter, other, router } = chain;
    const script = [
      log([X], "0x01"),
      call(other, [log([Y, X]), call(adopter, [log([], "0x02")])]),
      call(router, [log([X]), revert()]),
      log([Y], word(3)),
    ];
    const logs = [
      [[X], "0x01", adopter.target],
      [[Y, X], "0x", other.target],
      [[], "0x02", adopter.target],
      [[Y], word(3), adopter.target],
    ];
    return { script, logs };
  }

  it("getLogs gives the surviving logs in order, on any fork, and never the run's own", async () => {
    const { script, logs } = scene();
    assert.deepEqual((await values(script, [log([X]), ph.forkPreTx(), ph.getLogs()]))[2], logs);
    await expectValues([], [[ph.getLogs(), []]]);
  });

  it("getLogs costs 30, 8 for each word of the logs and 6 for each word of the result", () =>
    expectGas(scene().script, [[ph.getLogs(), 30 + 8 * words(4 * 20 + 4 * 32 + 34), 6]]));

  it("getLogsQuery counts from the start of the transaction up to the snapshot", () => {
    const { script, logs } = scene();
    const counts = [
      [PRE_TX, 0],
      [preCall(1), 1],
      [preCall(2), 2],
      [postCall(2), 3],
      [POST_TX, 4],
    ];
    return expectValues(
      script,
      counts.map(([fork, count]) => [ph.getLogsQuery(EVERY, fork), logs.slice(0, count)]),
    );
  });

  it("getLogsQuery filters by emitter and first topic", () => {
    const { script, logs } = scene();
    const query = (emitter, signature) => ph.getLogsQuery([emitter, signature], POST_TX);
    return expectValues(script, [
      [query(chain.adopter, ZeroHash), [logs[0], logs[2], logs[3]]],
      [query(ZeroAddress, Y), [logs[1], logs[3]]],
      [query(chain.adopter, X), [logs[0]]],
      [query(chain.other, X), []],
    ]);
  });

  it("getLogsForCall gives only the logs of the call and of those beneath it", () => {
    const { script, logs } = scene();
    return expectValues(script, [
      [ph.getLogsForCall(EVERY, 0), logs],
      [ph.getLogsForCall(EVERY, 1), [logs[1], logs[2]]],
      [ph.getLogsForCall([chain.adopter, ZeroHash], 1), [logs[2]]],
      [ph.getLogsForCall([ZeroAddress, Y], 2), []],
    ]);
  });

  it("both queries cost 15, 1 for each log in view and 3 for each word of the result", () =>
    expectGas(scene().script, [
      [ph.getLogsQuery([ZeroAddress, Y], POST_TX), 15 + 4, 3],
      [ph.getLogsQuery(EVERY, postCall(1)), 15 + 3, 3],
      [ph.getLogsForCall([ZeroAddress, Y], 1), 15 + 2, 3],
    ]));
});

describeOnChain("the ERC-20 readers", () => {
  // Any contract that logs transfers is a token here: the adopter is one, and `other` a second.
  const [ann, bob] = [0x11, 0x22].map((number) => toBeHex(number, 20));
  const own = (from, to, value) => [chain.adopter.target, from, to, value];
  const foreign = (from, to, value) => [chain.other.target, from, to, value];
  const mixed = () => [
    logTransfer(ann, bob, 5),
    call(chain.other, [logTransfer(ann, bob, 6)]),
    logTransfer(bob, ann, 2),
    log([X]),
    logTransfer(ann, bob, 1),
  ];

  it("list every transfer of the token up to the snapshot, under either name", () => {
    const { adopter } = chain;
    const all = [own(ann, bob, 5n), own(bob, ann, 2n), own(ann, bob, 1n)];
    return expectValues(mixed(), [
      [ph.getErc20Transfers(adopter, POST_TX), all],
      [ph.changedErc20BalanceDeltas(adopter, POST_TX), all],
      [ph.getErc20Transfers(adopter, postCall(1)), all.slice(0, 1)],
      [ph.getErc20Transfers(adopter, PRE_TX), []],
      [ph.getErc20Transfers(ZeroAddress, POST_TX), []],
    ]);
  });

  it("take a log with three or more topics and one word of data, and the low 20 bytes of each party", () => {
    const script = [
      logTransfer(ZeroAddress, ann, 0),
      logTransfer(ann, ann, 1),
      log([TRANSFER, concat([toBeHex(1, 12), ann]), bob, X], word(2)),
      log([TRANSFER, ann, bob, X]),
      log([TRANSFER, ann], word(3)),
      log([TRANSFER, ann, bob], concat([word(4), "0x00"])),
      log([X, ann, bob], word(5)),
    ];
    return expectValues(script, [
      [
        ph.getErc20Transfers(chain.adopter, POST_TX),
        [own(ZeroAddress, ann, 0n), own(ann, ann, 1n), own(ann, bob, 2n)],
      ],
    ]);
  });

  it("keep the order of the logs across tokens, and list none twice", () => {
    const { adopter, other } = chain;
    return expectValues(mixed(), [
      [
        ph.getErc20TransfersForTokens([other, adopter, other], POST_TX),
        [own(ann, bob, 5n), foreign(ann, bob, 6n), own(bob, ann, 2n), own(ann, bob, 1n)],
      ],
      [ph.getErc20TransfersForTokens([], POST_TX), []],
    ]);
  });

  it("sum each ordered pair in first-seen order, without netting", () =>
    expectValues(mixed(), [
      [ph.reduceErc20BalanceDeltas(chain.adopter, POST_TX), [own(ann, bob, 6n), own(bob, ann, 2n)]],
    ]));

  it("revert when a sum overflows", () =>
    expectErrors(
      [logTransfer(ann, bob, MaxUint256), logTransfer(ann, bob, 1)],
      [
        [
          ph.reduceErc20BalanceDeltas(chain.adopter, POST_TX),
          "reduceErc20BalanceDeltas: the sum of the transfers overflows",
        ],
      ],
    ));

  it("cost 15, 1 for each log, 12 for each transfer and 3 for each word, with extras for lists and sums", () => {
    const { adopter, other } = chain;
    const base = 15 + 5 + 12 * 3;
    return expectGas(mixed(), [
      [ph.getErc20Transfers(adopter, POST_TX), base, 3],
      [ph.changedErc20BalanceDeltas(adopter, POST_TX), base, 3],
      [ph.getErc20TransfersForTokens([adopter, other, other], POST_TX), base + 12 + 5 * 3, 3],
      [ph.reduceErc20BalanceDeltas(adopter, POST_TX), base + 2 * 3, 3],
    ]);
  });
});
