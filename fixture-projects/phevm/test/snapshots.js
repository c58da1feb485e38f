const assert = require("node:assert/strict");

const {
  concat,
  dataLength,
  dataSlice,
  getCreateAddress,
  id,
  keccak256,
  MaxUint256,
  toBeHex,
  Wallet,
  ZeroAddress,
  ZeroHash,
} = require("ethers");

const { rpc } = require("../../host");
const {
  chain,
  deploying,
  describeOnChain,
  ENDOWMENT,
  GAS,
  transaction,
} = require("../support/chain");
const {
  ASSERTION,
  CALLER,
  expectErrors,
  expectGas,
  expectValues,
  outcomes,
  outcomesOf,
  ph,
  POST_TX,
  postCall,
  PRE_TX,
  preCall,
  probe,
  send,
  values,
  valuesOf,
  words,
} = require("../support/probe");
const {
  account,
  call,
  create,
  decodeEnvironment,
  encode,
  environment,
  invalid,
  invoke,
  PLAY,
  returnEnvironment,
  revert,
  sload,
  sstore,
  staticcall,
  tload,
  tstore,
  word,
} = require("../support/script");

const TOTAL_ASSETS = id("totalAssets()").slice(0, 10);
const script = (steps) => concat([PLAY, encode(steps)]);
const setGauge = (assets) => invoke(chain.gauge, "set", assets, 0);

describeOnChain("the snapshots", () => {
  const everyFork = (read) =>
    [ph.forkPreTx(), ph.forkPreCall(0), ph.forkPostCall(0), ph.forkPostTx()].flatMap((fork) => [
      fork,
      read,
    ]);
  const balances = (found) => found.filter(Boolean).map(({ balance }) => balance);

  it("show a call's value unmoved on entry, and moved on exit", async () => {
    const found = await values(
      transaction(chain.adopter, [], { value: 5 }),
      everyFork(account(chain.adopter)),
    );
    assert.deepEqual(balances(found), [ENDOWMENT, ENDOWMENT, ENDOWMENT + 5n, ENDOWMENT + 5n]);
  });

  it("show the sender's whole prepayment from the first call on, and never the refund or the tip", async () => {
    const gasPrice = 9_000_000_000n;
    const request = transaction(chain.adopter, [], { gasPrice });
    const { miner } = await rpc("eth_getBlockByNumber", "latest", false);
    const [own, mined] = await Promise.all(
      [request.from, miner].map(async (who) => BigInt(await rpc("eth_getBalance", who, "latest"))),
    );
    const prepaid = own - GAS * gasPrice;
    assert.deepEqual(balances(await values(request, everyFork(account(request.from)))), [
      own,
      prepaid,
      prepaid,
      prepaid,
    ]);
    assert.deepEqual(balances(await values(request, [account(miner)])), [mined]);
  });

  it("show a new contract only after its creation", async () => {
    const created = getCreateAddress({ from: chain.adopter.target, nonce: 1 });
    const found = await values([create(deploying("0x00"))], everyFork(account(created)));
    assert.deepEqual(
      found.filter(Boolean).map(({ code }) => code),
      ["0x", "0x", "0x00", "0x00"],
    );
  });

  it("show an EIP-7702 authorization everywhere but before the transaction", async () => {
    const wallet = new Wallet(word(1));
    const authorization = await wallet.authorize({
      address: chain.other.target,
      chainId: 31_337,
      nonce: 0,
    });
    await probe(everyFork(account(wallet.address)));
    const { runs } = await send(
      transaction(chain.adopter, [], { type: 4, authorizationList: [authorization] }),
    );
    const delegation = concat(["0xef0100", chain.other.target]);
    const codes = valuesOf(outcomesOf(runs[0]))
      .filter(Boolean)
      .map(({ code }) => code);
    assert.deepEqual(codes, ["0x", delegation, delegation, delegation]);
  });

  it("are refused in each family's own words", () => {
    const { adopter, token } = chain;
    const query = [ZeroAddress, ZeroHash];
    const reasons = (verb) => [
      [[4, 0], "Invalid fork type: 4"],
      [preCall(2n ** 64n), `Call ID ${2n ** 64n} is too large to be a valid index`],
      [
        postCall(2n ** 64n - 1n),
        `Cannot ${verb} call ${2n ** 64n - 1n}: call is inside a reverted subtree`,
      ],
      [preCall(1), `Cannot ${verb} call 1: call is inside a reverted subtree`],
    ];
    const family = (prefix, verb, read, count = 4) =>
      reasons(verb)
        .slice(-count)
        .map(([fork, reason]) => [read(fork), prefix + reason]);
    const switching = ([type, callId]) =>
      type === 2 ? ph.forkPreCall(callId) : ph.forkPostCall(callId);
    const querying = (read, count) =>
      family("Error querying logs at fork: ", "query logs at", read, count);
    const calling = (read, count) =>
      family("Error executing staticcallAt: ", "staticcall at", read, count);
    return expectErrors(
      [call(adopter, [revert()])],
      [
        ...family("Error switching forks: ", "fork to", switching, 3),
        ...family("Error loading state at fork: ", "load state at", (fork) =>
          ph.loadStateAt(ZeroHash, fork),
        ),
        ...calling((fork) => ph.staticcallAt(adopter, "0x", 1, fork)),
        ...calling((fork) => ph.conserveBalance(PRE_TX, fork, token, adopter), 1),
        ...calling((fork) => ph.assetsMatchSharePriceAt(token, 0, fork, PRE_TX), 1),
        ...calling((fork) => ph.oracleSanityAt(token, "0x", 0, PRE_TX, fork), 1),
        ...querying((fork) => ph.getLogsQuery(query, fork)),
        ...querying(([, callId]) => ph.getLogsForCall(query, callId), 3),
        ...querying((fork) => ph.getErc20Transfers(token, fork), 1),
        ...querying((fork) => ph.getErc20TransfersForTokens([token], fork), 1),
        ...querying((fork) => ph.changedErc20BalanceDeltas(token, fork), 1),
        ...querying((fork) => ph.reduceErc20BalanceDeltas(token, fork), 1),
      ],
    );
  });

  it("of a call cost 3 for each word of the accounts touched so far, once in a run", async () => {
    const { adopter, other } = chain;
    const actor = 92 + dataLength(await rpc("eth_getCode", adopter.target, "latest"));
    // The sender, and the adopter with the two slots that the transaction accesses at any time.
    const early = 92 + actor + 2 * 32;
    const [before, after] = [early, early + actor + 32].map((bytes) => 3 * words(bytes));
    await expectGas(
      [sload(1), call(other, [sstore(1, 1)]), sstore(2, 1)],
      [
        [ph.forkPreCall(1), 55 + before],
        [ph.forkPreCall(1), 15],
        [ph.loadStateAt(ZeroHash, preCall(1)), 2115],
        [ph.loadStateAt(ZeroHash, postCall(1)), 2115 + after],
        [ph.forkPostCall(1), 55],
        [ph.staticcallAt(chain.user, "0x", 0, postCall(0)), 15 + after],
        [ph.forkPreCall(0), 55 + 3 * words(92)],
      ],
    );
  });
});

describeOnChain("a fork switch", () => {
  const read = () => invoke(chain.gauge, "totalAssets");
  const numbers = (found) => found.filter((value) => typeof value === "bigint");

  it("makes its snapshot live for later calls; a run begins after the transaction", async () => {
    const forks = [ph.forkPreTx(), ph.forkPreCall(2), ph.forkPostCall(2), ph.forkPostTx()];
    const found = await values([1, 2, 3].map(setGauge), [
      read(),
      ...forks.flatMap((fork) => [fork, read()]),
    ]);
    assert.deepEqual(numbers(found), [3n, 0n, 1n, 2n, 3n]);
  });

  it("costs 55, or 15 when that snapshot is already live", () =>
    expectGas(
      [],
      [
        [ph.forkPostTx(), 15],
        [ph.forkPreTx(), 55],
        [ph.forkPreTx(), 15],
        [ph.forkPostTx(), 55],
      ],
    ));

  it("reverts, and switches nothing, when it cannot pay", async () => {
    const found = await outcomes(
      [setGauge(1)],
      [{ ...ph.forkPreTx(), key: 55 }, read(), { ...ph.forkPreTx(), key: 56 }, read()],
    );
    assert.deepEqual(
      found.map(({ error, value }) => error ?? value),
      ["Error switching forks: Out of gas", 1n, undefined, 0n],
    );
  });

  it("takes the assertion's storage, balance and warmth along", async () => {
    const found = await outcomes(
      [],
      [
        sstore(50, 7),
        sload(50),
        call(chain.user, "0x", { value: 3 }),
        ph.forkPreTx(),
        sload(50),
        account(ASSERTION),
      ],
    );
    assert.deepEqual(
      [found[4].value, found[4].gas, found[5].value.balance],
      [7n, found[1].gas, MaxUint256 - 3n],
    );
  });

  it("leaves other writes and new contracts behind, and finds them again on its return", async () => {
    const created = getCreateAddress({ from: ASSERTION, nonce: 1 });
    const look = [read(), account(created)];
    const found = await values(
      [],
      [setGauge(9), create(deploying("0x00")), ph.forkPreTx(), ...look, ph.forkPostTx(), ...look],
    );
    assert.deepEqual([found[3], found[4].code, found[6], found[7].code], [0n, "0x", 9n, "0x00"]);
  });

  it("gives each fork its own warm set", async () => {
    const found = await outcomes(
      [],
      [read(), read(), ph.forkPreTx(), read(), ph.forkPostTx(), read()],
    );
    const warm = found[1].gas;
    const cold = warm + 2500 + 2000;
    assert.deepEqual(
      [0, 3, 5].map((at) => found[at].gas),
      [cold, cold, warm],
    );
  });

  it("gives each fork its own transient storage, the assertion's included", async () => {
    const [, , away, , back] = await values(
      [],
      [tstore(1, 7), ph.forkPreTx(), tload(1), ph.forkPostTx(), tload(1)],
    );
    assert.deepEqual([away, back], [0n, 7n]);
  });

  it("works from any contract, and in a static context", async () => {
    const inner = { ...ph.forkPreTx(), op: "staticcall" };
    const found = await values([setGauge(1)], [staticcall(chain.other, script([inner])), read()]);
    assert.equal(found[1], 0n);
  });

  it("shows the contract that made it its own balance on the new fork", async () => {
    const reader = toBeHex(0xba1a, 20);
    const switchFork = concat([
      "0x63",
      ph.forkPreTx().data,
      "0x5f525f5f6004601c73",
      chain.ph.target,
      "0x5afa",
    ]);
    // Then returns SELFBALANCE.
    await rpc("hardhat_setCode", reader, concat([switchFork, "0x475f5260205ff3"]));
    await rpc("hardhat_setBalance", reader, "0x2");
    await expectValues(
      [call(reader, "0x", { value: 5, gas: 50_000 })],
      [[call(reader, "0x"), word(2)]],
    );
  });

  it("outlasts a frame that reverts, whose writes are undone on every fork", async () => {
    const failing = call(ASSERTION, script([setGauge(8), ph.forkPreTx(), setGauge(9), revert()]));
    const [frame, ...after] = await outcomes(
      [setGauge(1)],
      [failing, read(), ph.forkPostTx(), read()],
    );
    assert.deepEqual([frame.ok, ...numbers(valuesOf(after))], [false, 0n, 1n]);
  });
});

describeOnChain("staticcallAt", () => {
  const at = (target, data, gas = 100_000, fork = POST_TX) =>
    ph.staticcallAt(target, data, gas, fork);

  /** Gives an address that runs this code. */
  async function running(code) {
    const address = dataSlice(keccak256(code), 12);
    await rpc("hardhat_setCode", address, code);
    return address;
  }

  it("calls a view on the pristine snapshot, and switches nothing", async () => {
    const view = (fork) => at(chain.gauge, TOTAL_ASSETS, 100_000, fork);
    const found = await values([1, 2, 3].map(setGauge), [
      setGauge(9),
      ...[PRE_TX, preCall(2), postCall(2), POST_TX].map(view),
      invoke(chain.gauge, "totalAssets"),
    ]);
    assert.deepEqual(found.slice(1), [...[0, 1, 2, 3].map((assets) => [true, word(assets)]), 9n]);
  });

  it("has the adopter as sender, the caller constant as origin, no value and the run's block", async () => {
    const { adopter, other } = chain;
    const [outer, [, inner]] = await values(
      [],
      [environment(), at(other, script([returnEnvironment()]), 100_000, PRE_TX)],
    );
    assert.deepEqual(decodeEnvironment(inner), {
      ...outer,
      self: other.target,
      sender: adopter.target,
      origin: CALLER,
      value: 0n,
    });
  });

  it("gives exactly the gas limit, and costs 15, the gas used and 3 for each word returned", async () => {
    // GAS PUSH0 MSTORE PUSH1 32 PUSH0 RETURN
    const [{ value, gas }] = await outcomes(
      [],
      [at(await running("0x5a5f5260205ff3"), "0x", 70_000)],
    );
    assert.deepEqual([value, gas], [[true, word(70_000 - 2)], 15 + (2 + 2 + 6 + 3 + 2) + 3]);
  });

  it("reports a revert, a halt, a write and a call of ph without reverting itself", () => {
    const { other, user } = chain;
    return expectValues(
      [],
      [
        [at(user, "0x1234"), [true, "0x"]],
        [at(other, script([revert("0xbad0")])), [false, "0xbad0"]],
        [at(other, script([invalid()])), [false, "0x"]],
        [at(other, script([sstore(1, 1)])), [false, "0x"]],
        [at(chain.ph, ph.getAssertionAdopter().data), [false, "0x"]],
      ],
    );
  });

  it("costs the whole limit for running out of gas, and only what was used for another halt", async () => {
    // JUMPDEST PUSH0 JUMP, and PUSH0 INVALID
    const [loop, halt] = [await running("0x5b5f56"), await running("0x5ffe")];
    await expectGas(
      [],
      [
        [at(loop, "0x", 5000), 15 + 5000],
        [at(halt, "0x", 5000), 15 + 2],
      ],
    );
  });

  it("needs the whole limit up front, or loses all that was forwarded", async () => {
    const forwarding = (key) => ({ ...at(chain.user, "0x", 10_000), key });
    const found = await outcomes([], [forwarding(10_015), forwarding(10_014)]);
    assert.deepEqual(
      found.map(({ ok, gas }) => [ok, gas]),
      [
        [true, 15],
        [false, 10_014],
      ],
    );
  });

  it("starts each call with the target warm, and the adopter and every slot cold", async () => {
    // ADDRESS BALANCE, CALLER BALANCE, and PUSH0 SLOAD
    const [self, sender, slot] = [
      await running("0x3031"),
      await running("0x3331"),
      await running("0x5f54"),
    ];
    await expectGas(
      [],
      [
        [at(self, "0x"), 15 + 2 + 100],
        [at(sender, "0x"), 15 + 2 + 2600],
        [at(slot, "0x"), 15 + 2 + 2100],
        [at(slot, "0x"), 15 + 2 + 2100],
      ],
    );
  });
});
