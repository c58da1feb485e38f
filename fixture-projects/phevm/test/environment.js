const assert = require("node:assert/strict");

const {
  concat,
  dataLength,
  dataSlice,
  getAddress,
  getCreateAddress,
  MaxUint256,
  toBeHex,
  ZeroHash,
} = require("ethers");

const { credible, rpc } = require("../../host");
const { chain, deploying, describeOnChain, transaction } = require("../support/chain");
const {
  ASSERTION,
  CALLER,
  expectErrors,
  expectValues,
  FIRST,
  on,
  outcomes,
  outcomesOf,
  ph,
  PRE_TX,
  probe,
  SECOND,
  send,
  SPEC_RECORDER,
  values,
  valuesOf,
} = require("../support/probe");
const {
  account,
  call,
  create,
  delegatecall,
  environment,
  give,
  invalid,
  invoke,
  must,
  revert,
  sload,
  sstore,
  staticcall,
  tload,
  tstore,
  word,
} = require("../support/script");

const A = "0xaaaaaaaa";

describeOnChain("a run", () => {
  it("is a call from the caller constant, at the base fee, in the transaction's block on every fork", async () => {
    await probe([environment(), ph.forkPreTx(), environment()]);
    const { runs } = await send(transaction(chain.adopter, [], { value: 5 }));
    const block = await rpc("eth_getBlockByNumber", "latest", false);
    const expected = {
      self: ASSERTION,
      sender: CALLER,
      origin: CALLER,
      value: 0n,
      gasPrice: BigInt(block.baseFeePerGas),
      number: BigInt(block.number),
      timestamp: BigInt(block.timestamp),
      baseFee: BigInt(block.baseFeePerGas),
      coinbase: getAddress(block.miner),
      prevRandao: BigInt(block.mixHash),
      gasLimit: BigInt(block.gasLimit),
      chainId: 31_337n,
    };
    assert.deepEqual(valuesOf(outcomesOf(runs[0])), [expected, undefined, expected]);
  });

  it("sees the hash of the block before", async () => {
    const reader = toBeHex(0xb10c, 20);
    // Returns blockhash(number - 1).
    await rpc("hardhat_setCode", reader, "0x60014303405f5260205ff3");
    const { hash } = await rpc("eth_getBlockByNumber", "latest", false);
    await expectValues([], [[call(reader, "0x"), hash]]);
  });

  it("has three accounts of its own, which hide the chain's on every snapshot", async () => {
    for (const address of [ASSERTION, CALLER, chain.ph.target]) {
      await rpc("hardhat_setCode", address, "0x00");
      await rpc("hardhat_setStorageAt", address, "0x32", word(1));
    }
    const [{ baseFee }, , assertion, caller, cheatcodes, ...slots] = await values(
      [],
      [
        environment(),
        ph.forkPreTx(),
        ...[ASSERTION, CALLER, chain.ph].map(account),
        ...[ASSERTION, CALLER, chain.ph].map((address) =>
          ph.loadStateAt(address, word(50), PRE_TX),
        ),
      ],
    );
    assert.equal(assertion.balance, MaxUint256);
    assert.deepEqual(caller, { balance: MaxUint256 - 10_000_000n * baseFee, code: "0x" });
    assert.deepEqual(cheatcodes, { balance: MaxUint256, code: "0xdead" });
    assert.deepEqual(slots, [ZeroHash, ZeroHash, ZeroHash]);
  });

  it("finds both recorders empty", async () => {
    const found = await values(
      [],
      [account(chain.recorder), account(SPEC_RECORDER), call(chain.recorder, A)],
    );
    assert.deepEqual([found[0].code, found[1].code, found[2]], ["0x", "0x", "0x"]);
  });

  it("creates contracts from nonce 1", () =>
    expectValues([], [[create("0x"), getCreateAddress({ from: ASSERTION, nonce: 1 })]]));

  it("starts from the constructor's storage: writes of triggers() and of other runs are lost", async () => {
    const triggers = [sstore(50, 2), on.registerCallTrigger(FIRST), on.registerCallTrigger(SECOND)];
    const { gauge } = chain;
    await probe(
      [sload(50), invoke(gauge, "totalAssets"), sstore(50, 3), invoke(gauge, "set", 3, 3)],
      { setup: [sstore(50, 1)], triggers },
    );
    const verdicts = [
      await send(transaction(chain.adopter)),
      await send(transaction(chain.adopter)),
    ];
    const seen = verdicts
      .flatMap(({ runs }) => runs)
      .map((run) => valuesOf(outcomesOf(run)).slice(0, 2));
    assert.deepEqual(seen, Array(4).fill([1n, 0n]));
    assert.equal(await gauge.totalAssets(), 0n);
  });

  it("inherits neither warmth nor transient storage from the transaction", async () => {
    const { adopter } = chain;
    const found = await outcomes(
      [sload(1), tstore(1, 5)],
      [call(adopter, [sload(1), sload(1), tload(1)]), call(adopter, "0x")],
    );
    assert.deepEqual([found[0].gas - found[1].gas, found[2].value], [2000, 0n]);
    const [cold, warm] = await outcomes([], [call(adopter, "0x"), call(adopter, "0x")]);
    assert.equal(cold.gas - warm.gas, 2500);
  });

  it("passes whatever it returns, and fails on a revert or a halt without stopping the others", async () => {
    for (const ending of [give(word(0)), revert("0xbad0"), invalid()]) await probe([ending]);
    const { status, runs } = await credible.simulate(transaction(chain.adopter));
    assert.deepEqual(
      [status, ...runs.map((run) => run.outcome)],
      ["violated", "passed", "failed", "failed"],
    );
    assert.equal(runs[1].revertData, "0xbad0");
  });
});

describeOnChain("a constructor", () => {
  it("runs for the caller constant in block 0 at time 1, with no fees, on the real chain id", () => {
    const fields = {
      CALLER: ["0x33", CALLER],
      NUMBER: ["0x43", 0],
      TIMESTAMP: ["0x42", 1],
      BASEFEE: ["0x48", 0],
      COINBASE: ["0x41", 0],
      PREVRANDAO: ["0x44", 0],
      GASLIMIT: ["0x45", 2n ** 64n - 1n],
      CHAINID: ["0x46", 31_337],
    };
    const rows = Object.values(fields);
    // Stores each opcode's result from slot 50 on, in the storage of whoever delegates to it.
    const recorder = concat(
      rows.flatMap(([opcode], at) => [opcode, "0x60", toBeHex(50 + at), "0x55"]),
    );
    const setup = [
      create(deploying(recorder)),
      must(delegatecall(getCreateAddress({ from: ASSERTION, nonce: 1 }))),
    ];
    return expectValues(
      [],
      rows.map(([, expected], at) => [sload(50 + at), BigInt(expected)]),
      { setup },
    );
  });
});

describeOnChain("the gas of a run", () => {
  /** An assertion whose one function, on any call, runs nothing but `body`. */
  async function runOf(body, gasLimit) {
    const record = on.registerCallTrigger(A).data;
    // Jumps to the registration when the first byte of calldata is that of triggers().
    const dispatch = "0x5f355f1a607b14";
    const triggers = concat([
      "0x5b63",
      dataSlice(record, 0, 4),
      "0x60e01b5f5263",
      A,
      "0x60e01b6004525f5f60245f73",
      chain.recorder.target,
      "0x5afa00",
    ]);
    const jump = concat([
      "0x60",
      toBeHex(dataLength(dispatch) + 3 + dataLength(body) + 1, 1),
      "0x57",
    ]);
    const registration = await credible.register({
      adopter: chain.adopter.target,
      assertion: deploying(concat([dispatch, jump, body, "0x00", triggers])),
      gasLimit,
    });
    const { runs } = await credible.simulate(transaction(chain.adopter));
    await registration.remove();
    return runs[0];
  }
  /** The intrinsic gas, and the opcodes before the body. */
  const BASE = 21_064n + (2n + 3n + 2n + 3n + 3n + 3n + 3n + 10n);

  it("includes the intrinsic cost, and may equal the limit but not exceed it", async () => {
    const [within, beyond] = [await runOf("0x", BASE), await runOf("0x", BASE - 1n)];
    assert.deepEqual(
      [within.outcome, within.gasUsed, beyond.outcome, beyond.gasUsed],
      ["passed", BASE, "out-of-gas", BASE],
    );
  });

  it("really ends at 3,000,000, or at a higher limit", async () => {
    // An MLOAD far beyond what any gas can pay for.
    const exhaust = "0x63ffffffff51";
    const [usual, raised] = [await runOf(exhaust), await runOf(exhaust, 4_000_000)];
    assert.deepEqual(
      [usual.outcome, usual.gasUsed, raised.gasUsed],
      ["out-of-gas", 3_000_000n, 4_000_000n],
    );
  });

  it("leaves a revert its own reason, whatever it used", async () => {
    assert.equal((await runOf("0x5f5ffd", BASE)).outcome, "failed");
  });

  it("prices SSTORE at 2,100 cold and 100 warm, with no refund", async () => {
    // Slot 0 is set to 1, and then cleared.
    const { gasUsed } = await runOf("0x60015f555f5f55");
    assert.equal(gasUsed - BASE, 3n + 2n + 2100n + 2n + 2n + 100n);
  });

  it("prices it so in every frame, needs no 2,300 in reserve, and still forbids it in a static call", async () => {
    const writer = toBeHex(0x5570, 20);
    await rpc("hardhat_setCode", writer, "0x60015f55");
    const found = await outcomes(
      [],
      [
        call(writer, "0x", { gas: 2105 }),
        call(writer, "0x", { gas: 105 }),
        call(writer, "0x", { gas: 104 }),
        staticcall(writer, "0x", { gas: 50_000 }),
      ],
    );
    assert.deepEqual(
      found.map(({ ok }) => ok),
      [true, true, false, false],
    );
  });

  it("pays for a cold account at the first call to ph", async () => {
    // A STATICCALL without data, twice. It reverts, which is free.
    const callPh = concat(["0x5f5f5f5f73", chain.ph.target, "0x5afa"]);
    const { gasUsed } = await runOf(concat([callPh, callPh]));
    assert.equal(gasUsed - BASE, 2n * (4n * 2n + 3n + 2n) + 2600n + 100n);
  });
});

describeOnChain("a call to ph", () => {
  it("reverts on an unknown selector or malformed arguments", () =>
    expectErrors(
      [],
      [
        [call(chain.ph, A), `Precompile selector not found: ${A}`],
        [
          call(chain.ph, ph.forkPreCall(0).data.slice(0, -2)),
          "forkPreCall: failed to decode the arguments",
        ],
      ],
    ));

  it("halts, and loses its gas, unless more than its price is forwarded", async () => {
    const forwarding = (key) => ({ ...ph.getAssertionAdopter(), key });
    const found = await outcomes([], [forwarding(25), forwarding(24), forwarding(20)]);
    assert.deepEqual(
      found.map(({ ok, gas, output }) => [ok, gas, dataLength(output)]),
      [
        [true, 24, 32],
        [false, 24, 0],
        [false, 20, 0],
      ],
    );
  });

  it("is answered for any contract that the run reaches, but not as a DELEGATECALL", async () => {
    const ask = ph.getAssertionAdopter();
    const [inner, , delegated] = await outcomes(
      [],
      [call(chain.other, [ask]), delegatecall(chain.ph, ask.data, { gas: 10_000 })],
    );
    assert.deepEqual([inner.value, delegated.ok], [chain.adopter.target, false]);
  });
});
