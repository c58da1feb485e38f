const assert = require("node:assert/strict");

const { credible, ethers } = require("../../../host");
const { isolateTests } = require("../../../isolate-tests");
const { accepted, refused, rejected } = require("../../verdicts");
const {
  batch,
  byModule,
  byOwners,
  call,
  delegated,
  deploySafe,
  deploySafeContract,
  MODULE_ENTRIES,
  pack,
  raw,
} = require("../safe");

const { MaxUint256, ZeroAddress } = ethers;
const ASSERTION = "SafeTxShapeAssertion";
const [MODULE, DELEGATE, TARGET, BATCH, APPROVAL] = [
  "Module",
  "DelegateCall",
  "TargetSelector",
  "Batch",
  "Approval",
].map((name) => `assertSafe${name}Policy`);
const OPENING_A_BATCH = [DELEGATE, TARGET, BATCH, APPROVAL];
const [APPROVE, INCREASE, NFT_APPROVE, NFT_FOR_ALL, MULTI_TOKEN_FOR_ALL] = [1n, 2n, 3n, 4n, 5n];
const [FREE, PAYABLE, UNLISTED, NO_SELECTOR] = [
  "0x11111111",
  "0x22222222",
  "0x33333333",
  "0x00000000",
];

const selectorOf = ({ data }) => data.slice(0, 10);
/** With a `safeTxGas`, a Safe outlives a failed action, so that even one which cannot run is judged. */
const mayFail = (action) => ({ ...action, safeTxGas: 200_000 });

describe("the transaction shape on a Safe 1.4.1", () => {
  let payee,
    spender,
    bank,
    module,
    thief,
    safe,
    token,
    nft,
    multiToken,
    strict,
    open,
    multiSend,
    callOnly,
    policy;

  const protect = (changes = {}) =>
    credible.register({
      adopter: safe,
      assertion: ASSERTION,
      args: Object.values({ ...policy, ...changes }),
    });
  const send = (action) => byOwners(safe, action);
  const pay = (to = payee) => raw(to, "0x", 1);
  const approve = (to, amount) => call(token, "approve", to.address, amount);
  const increase = (to, amount) => call(token, "increaseAllowance", to.address, amount);
  const batchOf = (...actions) => batch(multiSend, ...actions);
  async function stopped(sending, fns, name, ...args) {
    const error = [`SafeTxShape${name}`, ...args.map((arg) => arg.target ?? arg.address ?? arg)];
    assert.deepEqual(
      await rejected(sending, ASSERTION),
      Object.fromEntries([fns].flat().map((fn) => [fn, error])),
    );
  }

  before(async () => {
    [payee, spender, bank, module, thief] = (await ethers.getSigners()).slice(3);
    ({ safe } = await deploySafe());
    token = await deploySafeContract("test/ERC20Token");
    multiToken = await ethers.deployContract("MultiToken");
    nft = await ethers.deployContract("Collectible", [safe]);
    strict = await ethers.deployContract("Sink");
    open = await ethers.deployContract("Sink");
    multiSend = await deploySafeContract("libraries/MultiSend");
    callOnly = await deploySafeContract("libraries/MultiSendCallOnly");
    await thief.sendTransaction({ to: safe, value: 1000 });
    for (const { address } of [module, thief]) await send(call(safe, "enableModule", address));

    const multiSendSelector = selectorOf(batchOf());
    policy = {
      targets: [
        [payee.address, false, true, false, true],
        [strict.target, false, false, false, false],
        [open.target, true, true, true, false],
        ...[token, nft, multiToken].map(({ target }) => [target, true, false, false, false]),
      ],
      selectors: [
        [strict.target, FREE, false],
        [strict.target, PAYABLE, true],
      ],
      executors: [
        [multiSend.target, multiSendSelector, true, 3, false],
        [callOnly.target, multiSendSelector, false, 3, false],
      ],
      approvals: [
        [token.target, spender.address, APPROVE, 100, false],
        [token.target, spender.address, INCREASE, 100, false],
        [token.target, bank.address, APPROVE, 5, true],
        [token.target, bank.address, INCREASE, 5, true],
        [nft.target, spender.address, NFT_APPROVE, 0, false],
        [nft.target, spender.address, NFT_FOR_ALL, 0, false],
        [multiToken.target, spender.address, MULTI_TOKEN_FOR_ALL, 0, false],
      ],
      modulesEnabled: true,
      modules: [module.address],
    };
  });
  isolateTests();

  describe("under a policy", () => {
    let registration;
    before(async () => void (registration = await protect()));
    after(() => registration.remove());

    it("passes a payment in ten runs, five for the proxy and five for its delegatecall", async () => {
      assert.equal((await accepted(send(pay()))).length, 10);
    });

    it("passes listed functions, and any calldata where the target allows it", async () => {
      for (const action of [
        raw(strict, FREE),
        raw(strict, `${PAYABLE}ff`, 1),
        raw(open, UNLISTED),
        raw(open, "0x01"),
      ]) {
        await accepted(send(action));
      }
    });

    it("passes a full batch in under 150,000 gas a run, an empty one, and one that is called", async () => {
      const runs = await accepted(
        send(batchOf(pay(), increase(spender, 60), increase(spender, 40))),
      );
      assert.ok(runs.every(({ gasUsed }) => gasUsed < 150_000n));
      assert.equal(await token.allowance(safe, spender), 100n);
      await accepted(send(batchOf()));
      await accepted(send(call(callOnly, "multiSend", pack([raw(strict, FREE)]))));
    });

    it("passes approvals up to their caps", async () => {
      for (const action of [
        approve(spender, 100),
        approve(bank, MaxUint256),
        call(nft, "approve", spender.address, 1),
        call(nft, "setApprovalForAll", spender.address, true),
        call(multiToken, "setApprovalForAll", spender.address, true),
        mayFail(increase(bank, 1)),
      ])
        await accepted(send(action));
    });

    it("passes a revocation for any spender", async () => {
      await accepted(
        send(batchOf(approve(thief, 0), increase(thief, 0), call(nft, "approve", ZeroAddress, 1))),
      );
      await accepted(send(call(multiToken, "setApprovalForAll", thief.address, false)));
    });

    for (const entry of MODULE_ENTRIES) {
      it(`holds a module to its list and to the policy in ${entry}`, async () => {
        await accepted(byModule(safe, module, pay(), entry));
        await stopped(byModule(safe, thief, pay(), entry), MODULE, "ModuleNotAllowed", thief);
        await stopped(byModule(safe, module, pay(thief), entry), TARGET, "UnknownTarget", thief);
      });
    }

    const nested = () => call(callOnly, "multiSend", "0x");
    const withData = (action, change) => mayFail({ ...action, data: change(action.data) });
    const packed = (bytes) => mayFail(delegated(call(multiSend, "multiSend", bytes)));
    const wordAt = (data, index, value) =>
      data.slice(0, 10 + 64 * index) +
      ethers.toBeHex(value, 32).slice(2) +
      data.slice(74 + 64 * index);

    for (const [attack, describeIt] of Object.entries({
      "a payment to a stranger": () => [pay(thief), TARGET, "UnknownTarget", thief],
      "a stranger within a batch": () => [
        batchOf(pay(), pay(thief)),
        TARGET,
        "UnknownTarget",
        thief,
      ],
      "a call of the Safe itself": () => [
        call(safe, "changeThreshold", 1),
        TARGET,
        "UnknownTarget",
        safe,
      ],
      "empty calldata": () => [raw(strict, "0x"), TARGET, "EmptyCalldataBlocked", strict],
      "calldata without a selector": () => [
        raw(strict, "0x111111"),
        TARGET,
        "FallbackCalldataBlocked",
        strict,
        3n,
      ],
      "an unlisted function": () => [
        raw(strict, UNLISTED),
        TARGET,
        "SelectorNotAllowed",
        strict,
        UNLISTED,
      ],
      "value for a listed function": () => [
        raw(strict, FREE, 7),
        TARGET,
        "NativeValueBlocked",
        strict,
        FREE,
        7n,
      ],
      "value for any function": () => [
        raw(open, FREE, 7),
        TARGET,
        "NativeValueBlocked",
        open,
        FREE,
        7n,
      ],
      "value without a selector": () => [
        raw(open, "0x01", 7),
        TARGET,
        "NativeValueBlocked",
        open,
        NO_SELECTOR,
        7n,
      ],
      "a delegatecall, even of a listed target": () => [
        delegated(raw(open, FREE)),
        DELEGATE,
        "DelegateCallBlocked",
        open,
      ],
      "a delegatecall within a batch": () => [
        batchOf(delegated(raw(open, FREE))),
        [DELEGATE, BATCH],
        "InnerDelegateCallBlocked",
        open,
      ],
      "a gas refund": () => [
        { ...mayFail(raw(open, FREE)), gasPrice: 1, gasToken: open.target },
        [MODULE, ...OPENING_A_BATCH],
        "GasRefundBlocked",
        1n,
      ],
      "a batch that is too long": () => [
        batchOf(pay(), pay(), pay(), pay()),
        [BATCH, APPROVAL],
        "BatchTooManyActions",
        3n,
      ],
      "a delegatecall of an executor that may only be called": () => [
        batch(callOnly, pay()),
        OPENING_A_BATCH,
        "BatchDelegateCallNotAllowed",
        callOnly,
      ],
      "value for an executor": () => [
        { ...nested(), value: 7 },
        OPENING_A_BATCH,
        "NativeValueBlocked",
        callOnly,
        selectorOf(nested()),
        7n,
      ],
      "an entry with an unknown operation": () => [
        mayFail(batchOf({ ...pay(), operation: 2 })),
        OPENING_A_BATCH,
        "UnknownOperation",
        2n,
      ],
      "a batch with bytes after it": () => [
        withData(batchOf(pay()), (data) => data + "00".repeat(32)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "a batch with dirty padding": () => [
        withData(batchOf(pay()), (data) => `${data.slice(0, -2)}01`),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "a batch at another offset": () => [
        withData(batchOf(pay()), (data) => wordAt(data, 0, 0)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "a batch of the greatest length": () => [
        withData(batchOf(pay()), (data) => wordAt(data, 1, MaxUint256)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "a batch without arguments": () => [
        withData(batchOf(), (data) => data.slice(0, 10)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "an entry whose header is cut": () => [
        packed(pack([pay()]).slice(0, -2)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "an entry whose data is cut": () => [
        packed(pack([raw(open, FREE)]).slice(0, -2)),
        OPENING_A_BATCH,
        "BatchPayloadMalformed",
      ],
      "an approval for a stranger": () => [
        approve(thief, 1),
        APPROVAL,
        "ApprovalSpenderNotAllowed",
        token,
        thief,
        APPROVE,
      ],
      "an approval above the cap": () => [
        approve(spender, 101),
        APPROVAL,
        "ApprovalAmountAboveCap",
        token,
        spender,
        APPROVE,
        101n,
        100n,
      ],
      "an all but unlimited approval": () => [
        approve(bank, MaxUint256 - 1n),
        APPROVAL,
        "ApprovalAmountAboveCap",
        token,
        bank,
        APPROVE,
        MaxUint256 - 1n,
        5n,
      ],
      "an unlimited approval": () => [
        approve(spender, MaxUint256),
        APPROVAL,
        "ApprovalUnlimitedBlocked",
        token,
        spender,
        APPROVE,
      ],
      "an approval with a byte after it": () => [
        withData(approve(spender, 1), (data) => `${data}00`),
        APPROVAL,
        "ApprovalMalformed",
        token,
        selectorOf(approve(spender, 1)),
      ],
      "a revocation on an unlisted token": () => [
        raw(open, approve(thief, 0).data),
        APPROVAL,
        "ApprovalTokenUnconfigured",
        open,
        selectorOf(approve(thief, 0)),
      ],
      "an increase on an unlisted token": () => [
        raw(open, increase(thief, 1).data),
        APPROVAL,
        "ApprovalTokenUnconfigured",
        open,
        selectorOf(increase(thief, 1)),
      ],
      "the same increase within a batch": () => [
        batchOf(raw(open, increase(thief, 1).data)),
        APPROVAL,
        "ApprovalSpenderNotAllowed",
        open,
        thief,
        INCREASE,
      ],
      "increases that add up": () => [
        batchOf(increase(spender, 60), increase(bank, 5), increase(spender, 41)),
        APPROVAL,
        "ApprovalAmountAboveCap",
        token,
        spender,
        INCREASE,
        101n,
        100n,
      ],
      "an approval beside an increase": () => [
        batchOf(approve(spender, 100), increase(spender, 100)),
        APPROVAL,
        "MixedApprovalMethodsBlocked",
      ],
      "an NFT for a stranger": () => [
        call(nft, "approve", thief.address, 1),
        APPROVAL,
        "ApprovalSpenderNotAllowed",
        nft,
        thief,
        NFT_APPROVE,
      ],
      "an operator for all NFTs": () => [
        call(nft, "setApprovalForAll", thief.address, true),
        APPROVAL,
        "ApprovalSpenderNotAllowed",
        nft,
        thief,
        NFT_FOR_ALL,
      ],
      "an operator for an ERC-1155": () => [
        call(multiToken, "setApprovalForAll", thief.address, true),
        APPROVAL,
        "ApprovalSpenderNotAllowed",
        multiToken,
        thief,
        MULTI_TOKEN_FOR_ALL,
      ],
      "a flag that is neither true nor false": () => [
        withData(call(multiToken, "setApprovalForAll", thief.address, true), (data) =>
          wordAt(data, 1, 2),
        ),
        APPROVAL,
        "ApprovalMalformed",
        ZeroAddress,
        NO_SELECTOR,
      ],
    })) {
      it(`rejects ${attack}`, () => {
        const [action, ...expected] = describeIt();
        return stopped(send(action), ...expected);
      });
    }

    it("rejects a batch within a batch", async () => {
      assert.deepEqual(await rejected(send(batchOf(nested())), ASSERTION), {
        [BATCH]: ["SafeTxShapeNestedBatchBlocked", callOnly.target],
        [TARGET]: ["SafeTxShapeUnknownTarget", callOnly.target],
      });
    });

    it("adds an increase to the allowance of the Safe, or of an executor that is called", async () => {
      const aboveCap = [APPROVAL, "ApprovalAmountAboveCap", token, spender, INCREASE, 101n, 100n];
      const byExecutor = (amount) =>
        send(call(callOnly, "multiSend", pack([increase(spender, amount)])));
      await accepted(send(approve(spender, 70)));
      await stopped(send(increase(spender, 31)), ...aboveCap);
      await accepted(byExecutor(90));
      await stopped(byExecutor(11), ...aboveCap);
    });

    it("reads a module's call as the Safe does, whatever its encoding", async () => {
      const { to, value, data } = pay(thief);
      const honest = safe.interface.encodeFunctionData(MODULE_ENTRIES[0], [to, value, data, 0]);
      const sendAs = (calldata) =>
        module.sendTransaction({ to: safe, data: calldata, gasLimit: 1_000_000 });
      await stopped(
        sendAs(wordAt(honest, 0, (1n << 255n) + BigInt(to))),
        TARGET,
        "UnknownTarget",
        thief,
      );
      // The empty data's length is read from the operation, so the last word can go.
      await stopped(
        sendAs(wordAt(honest, 2, 96).slice(0, -64)),
        [MODULE, ...OPENING_A_BATCH],
        "BatchPayloadMalformed",
      );
    });
  });

  it("rejects every module while modules are off", async () => {
    await protect({ modulesEnabled: false });
    await stopped(byModule(safe, module, pay()), MODULE, "ModuleExecutionDisabled", module);
  });

  it("rejects an increase when the allowance cannot be read", async () => {
    await protect({ approvals: [[open.target, spender.address, INCREASE, 100, false]] });
    await stopped(
      send(raw(open, increase(spender, 1).data)),
      APPROVAL,
      "AllowanceReadFailed",
      open,
      spender,
    );
  });

  it("refuses a policy that is incomplete or has a key twice", async () => {
    const changed = (list, field, value) => ({ [list]: [policy[list][0].with(field, value)] });
    for (const changes of [
      { targets: [], selectors: [] },
      { modules: [] },
      { modules: [ZeroAddress] },
      { ...changed("targets", 0, ZeroAddress), selectors: [] },
      changed("selectors", 0, thief.address),
      changed("selectors", 1, NO_SELECTOR),
      ...[
        [0, ZeroAddress],
        [1, NO_SELECTOR],
        [3, 0],
        [3, 5],
        [4, true],
      ].map((change) => changed("executors", ...change)),
      ...[
        [0, ZeroAddress],
        [1, ZeroAddress],
        [2, 0],
        [2, 6],
      ].map((change) => changed("approvals", ...change)),
      { approvals: [policy.approvals[0], policy.approvals[0].with(2, NFT_APPROVE)] },
    ])
      await refused(protect(changes), "SafeTxShapeInvalidPolicy");

    for (const [list, name] of Object.entries({
      targets: "Target",
      selectors: "Selector",
      executors: "BatchExecutor",
      approvals: "ApprovalPolicy",
      modules: "Module",
    })) {
      await refused(
        protect({ [list]: [...policy[list], policy[list][0]] }),
        `SafeTxShapeDuplicate${name}`,
      );
    }
  });
});
