const assert = require("node:assert/strict");

const { concat, MaxUint256, toBeHex, ZeroAddress } = require("ethers");

const { rpc } = require("../../host");
const {
  actorCode,
  chain,
  describeOnChain,
  ENDOWMENT,
  GAS,
  transaction,
} = require("../support/chain");
const {
  expectErrors,
  expectGas,
  expectValues,
  judge,
  outcomesOf,
  ph,
  postCall,
  preCall,
  values,
  valuesOf,
} = require("../support/probe");
const {
  addressOf,
  call,
  callcode,
  create,
  delegatecall,
  encode,
  give,
  invalid,
  revert,
  sstore,
  staticcall,
  word,
} = require("../support/script");

const A = "0xaaaaaaaa";
const B = "0xbbbbbbbb";
const NONE = "0x00000000";
const ANY = [0, 0, 2 ** 32 - 1, false, true];

const ids = (callInputs) => callInputs.map((record) => Number(record[6]));
const callIds = (triggerCalls) => triggerCalls.map((record) => Number(record[0]));

/** The adopter is entered with 9 wei, and makes one call of each opcode under selector A: ids 1 to 4. */
function everyOpcode() {
  const { adopter, other } = chain;
  const options = { selector: A, gas: 100_000 };
  const steps = [
    call(adopter, [], { ...options, value: 2 }),
    staticcall(adopter, [], options),
    delegatecall(other, [], options),
    callcode(other, [], { ...options, value: 3 }),
  ];
  return transaction(adopter, steps, { value: 9 });
}

describeOnChain("the call-input readers", () => {
  it("give each opcode's record under the contract whose storage it used", async () => {
    const [self, other, user] = [chain.adopter, chain.other, chain.user].map(addressOf);
    const input = encode([]);
    // A call with value has a stipend of 2,300 gas.
    const records = [
      [input, 102_300n, self, self, self, 2n, 1n],
      [input, 100_000n, self, self, self, 0n, 2n],
      [input, 100_000n, other, self, user, 9n, 3n],
      [input, 102_300n, other, self, self, 3n, 4n],
    ];
    await expectValues(everyOpcode(), [
      [ph.getAllCallInputs(self, A), records],
      [ph.getCallInputs(self, A), [records[0]]],
      [ph.getStaticCallInputs(self, A), [records[1]]],
      [ph.getDelegateCallInputs(self, A), [records[2]]],
      [ph.getCallCodeInputs(self, A), [records[3]]],
      [ph.getAllCallInputs(other, A), []],
    ]);
  });

  it("give the transaction's own call id 0, and its gas limit less the intrinsic gas", async () => {
    const { adopter, user } = chain;
    const intrinsic = 21_000n + 4n * 16n;
    await expectValues(transaction(adopter, [], { data: A }), [
      [
        ph.getCallInputs(adopter, A),
        [["0x", GAS - intrinsic, adopter.target, adopter.target, user.address, 0n, 0n]],
      ],
    ]);
  });

  it("know no wildcard, and file short calldata under selector zero with no input", async () => {
    const { adopter } = chain;
    const [short, anyTarget] = await values(
      [call(adopter, "0x"), call(adopter, "0xaaaaaa"), call(adopter, A)],
      [ph.getAllCallInputs(adopter, NONE), ph.getAllCallInputs(ZeroAddress, A)],
    );
    assert.deepEqual(
      short.map((record) => [record[0], record[6]]),
      [
        ["0x", 1n],
        ["0x", 2n],
      ],
    );
    assert.deepEqual(anyTarget, []);
  });

  it("record calls to accounts without code, and to precompiles", async () => {
    const identity = toBeHex(4, 20);
    const found = await values(
      [call(chain.user, A), staticcall(identity, A)],
      [ph.getAllCallInputs(chain.user, A), ph.getAllCallInputs(identity, A)],
    );
    assert.deepEqual(found.map(ids), [[1], [2]]);
  });

  it("count a CALL inside a static context as a CALL, whichever fork is live", async () => {
    const { adopter, other } = chain;
    const [, calls, statics] = await values(
      [staticcall(other, [call(adopter, A)])],
      [ph.forkPreTx(), ph.getCallInputs(adopter, A), ph.getStaticCallInputs(adopter, A)],
    );
    assert.deepEqual([ids(calls), statics], [[2], []]);
  });

  it("drop a call that reverts, halts or cannot pay, with all beneath it, and reuse the ids", async () => {
    const { adopter, other } = chain;
    const failures = [
      call(other, [call(adopter, A), revert()]),
      call(other, [call(adopter, A), invalid()], { gas: 100_000 }),
      call(adopter, A, { value: ENDOWMENT + 1n }),
    ];
    const found = await values(
      [...failures, call(adopter, B)],
      [ph.getAllCallInputs(adopter, A), ph.getAllCallInputs(adopter, B)],
    );
    assert.deepEqual(found.map(ids), [[], [1]]);
  });

  it("give no id to a creation, so a constructor's first call has id 0 and depth 1", async () => {
    const { adopter } = chain;
    const creation = transaction(adopter, [], {
      to: undefined,
      data: actorCode([call(adopter, A)]),
    });
    const [[record]] = await values(creation, [ph.matchingCalls(adopter, A, ANY, 9)]);
    assert.deepEqual([record[0], record[1], record[6]], [0n, MaxUint256, 1n]);
  });

  it("keep the calls of a constructor that failed, with the state before it as their snapshots", async () => {
    const { adopter } = chain;
    const failing = create(actorCode([call(adopter, [sstore(1, 7)], { selector: A }), revert()]));
    const [calls, ...slots] = await values(
      [sstore(1, 5), failing, sstore(1, 6)],
      [
        ph.getCallInputs(adopter, A),
        ph.loadStateAt(word(1), preCall(1)),
        ph.loadStateAt(word(1), postCall(1)),
      ],
    );
    assert.deepEqual([ids(calls), slots], [[1], [word(5), word(5)]]);
  });

  it("name an EIP-7702 account, not its delegate, as the code address", async () => {
    const account = toBeHex(0x7702, 20);
    await rpc("hardhat_setCode", account, concat(["0xef0100", chain.other.target]));
    const [[record], slot] = await values(
      [call(account, [sstore(1, 5)], { selector: A })],
      [ph.getCallInputs(account, A), ph.load(account, word(1))],
    );
    assert.deepEqual([record[2], record[3], slot], [account, account, word(5)]);
  });

  it("cost 15, 20 for each record and 3 for each word of all their input", () => {
    const { adopter } = chain;
    const one = 15 + 20 + 3 * 2;
    return expectGas(everyOpcode(), [
      [ph.getAllCallInputs(adopter, A), 15 + 4 * 20 + 3 * 8],
      [ph.getCallInputs(adopter, A), one],
      [ph.getStaticCallInputs(adopter, A), one],
      [ph.getDelegateCallInputs(adopter, A), one],
      [ph.getCallCodeInputs(adopter, A), one],
      [ph.getAllCallInputs(adopter, B), 15],
    ]);
  });
});

describeOnChain("matchingCalls", () => {
  /** Selector A reaches the adopter at depths 1, 2, 3 and 2, with ids 0 to 3. */
  function nested() {
    const again = (steps = []) => call(chain.adopter, steps, { selector: A });
    return transaction(chain.adopter, [again([again()]), again()], { selector: A });
  }

  async function select(subject, filters) {
    const steps = filters.map(([filter, limit = 9]) =>
      ph.matchingCalls(chain.adopter, A, filter, limit),
    );
    return (await values(subject, steps)).map(callIds);
  }

  it("describes each call, with its parent, depth and opcode", async () => {
    const [self, other, user] = [chain.adopter, chain.other, chain.user].map(addressOf);
    const input = encode([]);
    await expectValues(everyOpcode(), [
      [
        ph.matchingCalls(self, A, ANY, 9),
        [
          [1n, 0n, self, self, self, A, 2n, 1n, true, 2n, input],
          [2n, 0n, self, self, self, A, 2n, 2n, true, 0n, input],
          [3n, 0n, user, self, other, A, 2n, 3n, true, 9n, input],
          [4n, 0n, self, self, other, A, 2n, 4n, true, 3n, input],
        ],
      ],
    ]);
  });

  it("filters by opcode", async () => {
    const filters = [1, 2, 3, 4].map((type) => [ANY.with(0, type)]);
    assert.deepEqual(await select(everyOpcode(), filters), [[1], [2], [3], [4]]);
  });

  it("takes both bounds of depth as inclusive, and applies the limit after the filter", async () => {
    const depths = (min, max) => [0, min, max, false, true];
    assert.deepEqual(
      await select(nested(), [
        [depths(2, 2)],
        [depths(2, 3)],
        [depths(4, 9)],
        [ANY.with(3, true)],
        [ANY, 2],
        [depths(2, 3), 1],
        [ANY, MaxUint256],
      ]),
      [[1, 3], [1, 2, 3], [], [0], [0, 1], [1], [0, 1, 2, 3]],
    );
  });

  it("gives a constructor's call the nearest recorded ancestor as its parent", async () => {
    const { adopter } = chain;
    const [[record]] = await values(
      [create(actorCode([call(adopter, A)]))],
      [ph.matchingCalls(adopter, A, ANY, 9)],
    );
    assert.deepEqual([record[0], record[1], record[6]], [1n, 0n, 2n]);
  });

  it("matches nothing, and warns, when maxDepth or the limit is 0", async () => {
    for (const [filter, limit] of [
      [ANY.with(2, 0), 9],
      [ANY, 0],
    ]) {
      const { runs, warnings } = await judge(nested(), [
        ph.matchingCalls(chain.adopter, A, filter, limit),
      ]);
      assert.deepEqual(valuesOf(outcomesOf(runs[0])), [[]]);
      assert.match(warnings.join(), /maxDepth or a limit of 0/);
    }
  });

  it("reverts on a call type above 4", () =>
    expectErrors(
      [],
      [
        [
          ph.matchingCalls(chain.adopter, A, ANY.with(0, 5), 9),
          "matchingCalls: invalid call type 5",
        ],
      ],
    ));

  it("costs 15, 20 for each record under that selector and 3 for each word of the result", () =>
    expectGas(nested(), [
      [ph.matchingCalls(chain.adopter, A, ANY, 1), 15 + 4 * 20, 3],
      [ph.matchingCalls(chain.adopter, B, ANY, 1), 15, 3],
    ]));
});

describeOnChain("callinputAt and callOutputAt", () => {
  it("give calldata with its selector, and short calldata as it is", () =>
    expectValues(
      [
        call(chain.adopter, A),
        call(chain.adopter, "0x0102"),
        call(chain.adopter, [], { selector: B }),
      ],
      [
        [ph.callinputAt(1), A],
        [ph.callinputAt(2), "0x0102"],
        [ph.callinputAt(3), concat([B, encode([])])],
      ],
    ));

  it("give the raw output of any target", () =>
    expectValues(
      [call(chain.other, [give("0xc0ffee")]), give("0x01")],
      [
        [ph.callOutputAt(0), "0x01"],
        [ph.callOutputAt(1), "0xc0ffee"],
      ],
    ));

  it("revert on an id past the end", () =>
    expectErrors(
      [],
      [
        [ph.callinputAt(1), "callinputAt: there is no call with id 1"],
        [ph.callOutputAt(MaxUint256), `callOutputAt: there is no call with id ${MaxUint256}`],
      ],
    ));

  it("cost 35 for the input and 1,055 for the output, and 3 for each word of the result", () =>
    expectGas(
      [give("0x01")],
      [
        [ph.callinputAt(0), 35, 3],
        [ph.callOutputAt(0), 1055, 3],
      ],
    ));
});
