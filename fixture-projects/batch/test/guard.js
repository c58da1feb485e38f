const fs = require("node:fs");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { deploy, executeSafeFile, safeArtifact } = require("../treasuries");
const support = require("./support");

const { PAYEE, batch, call, file, readJson, safeFile, starting, withAssertions } = support;

describe("batch guard", () => {
  let token, safe, timelock, pool, assertions;
  starting(withAssertions, (world) => ({ token, safe, timelock, pool, assertions } = world));

  const plain = (...transactions) => safeFile(safe, ...transactions);
  const payment = () =>
    plain(
      call(token, "transfer", [PAYEE, 1000]),
      call(pool, "deposit", [], 500n),
      call(token, "approve", [PAYEE, 40]),
    );

  async function guarded(source, options) {
    const { status, output } = await batch("guard", { file: source, ...options });
    expect(status, output).to.equal(0);
    return { content: readJson(source), output };
  }

  it("keeps the calls as they were, and the result executes on a real Safe", async () => {
    const source = payment();
    const { transactions } = readJson(source);
    const { content, output } = await guarded(source);
    expect(content.transactions.slice(0, 3)).to.deep.equal(transactions);
    expect(content.meta.name).to.equal("Mine");
    expect(output).to.contain(`on ${token.target} is at least ${10n ** 21n - 1000n}`);
    expect(output).to.contain(`on ${pool.target} is at least 500`);
    expect(output).to.contain(`on ${token.target} is at most 40`);
    expect((await batch("decode", { file: source })).output).not.to.contain("Warning");
    await expect(executeSafeFile(safe, content)).to.emit(safe, "ExecutionSuccess");
  });

  // Every test starts from the same state, so they can share one guarded file.
  let shared;
  const guardedPayment = () => (shared ??= guarded(payment()));

  it("is not failed by funds that an outsider sends", async () => {
    const { content } = await guardedPayment();
    await token.mint(safe, 1);
    await helpers.setBalance(safe.target, 10n ** 20n);
    await expect(executeSafeFile(safe, content)).to.emit(safe, "ExecutionSuccess");
  });

  const asSafe = async (contract) =>
    contract.connect(await ethers.getImpersonatedSigner(safe.target));
  const viaSafe = async (contract, method, ...args) => {
    await (await asSafe(contract))[method](...args);
    await helpers.setBalance(safe.target, 10n ** 19n);
  };

  for (const [message, drift] of Object.entries({
    "ETH balance too low": () => helpers.setBalance(safe.target, 10n ** 19n - 1n),
    "balance too low": () => viaSafe(token, "transfer", pool, 1),
    "Unexpected Safe owners": () => viaSafe(safe, "addOwnerWithThreshold", PAYEE, 2),
    "Unexpected Safe threshold": () => viaSafe(safe, "changeThreshold", 1),
    "Unexpected Safe modules": () => viaSafe(safe, "enableModule", PAYEE),
    "Unexpected Safe fallback handler": () => viaSafe(safe, "setFallbackHandler", PAYEE),
    "Unexpected Safe guard": async () =>
      viaSafe(safe, "setGuard", await deploy(safeArtifact("examples/guards/OnlyOwnersGuard"))),
    "Unexpected Safe implementation": async () =>
      helpers.setStorageAt(safe.target, 0, (await deploy(safeArtifact("SafeL2"))).target),
  })) {
    it(`reverts on a real Safe with "${message}" once the state has drifted`, async () => {
      const { content } = await guardedPayment();
      await drift();
      await expect(executeSafeFile(safe, content)).to.be.revertedWith("GS013");
      expect((await batch("simulate", { file: file(content) })).output).to.match(
        new RegExp(`fails .*${message}`),
      );
    });
  }

  it("warns of a change of control, and pins the new value", async () => {
    const { content, output } = await guarded(plain(call(safe, "changeThreshold", [3])));
    expect(output)
      .to.contain("changes the Safe's threshold from 2 to 3")
      .and.match(/getThreshold\(\) on \w+ is 3/);
    await expect(executeSafeFile(safe, content)).to.emit(safe, "ChangedThreshold");
  });

  it("warns of an unlimited allowance, which no check can bound", async () => {
    const { output } = await guarded(plain(call(token, "approve", [PAYEE, ethers.MaxUint256])));
    expect(output).to.contain(
      `${PAYEE} an unlimited allowance of the Safe's token ${token.target}`,
    );
  });

  it("loosens a bound by a share of the change", async () => {
    const { output } = await guarded(payment(), { tolerance: "2.5%" });
    expect(output).to.contain(`is at least ${10n ** 21n - 1025n}`);
  });

  it("adds nothing the second time", async () => {
    const { content } = await guardedPayment();
    expect((await guarded(file(content))).content.transactions).to.deep.equal(content.transactions);
  });

  describe("a second time", () => {
    const own = (message) =>
      credible
        .batch()
        .assertBalance(safe, { gte: 1, message })
        .calls()
        .then(([{ to, data }]) => ({ to, value: "0", data }));

    it("replaces its strict checks with tolerant ones, and shows those that are gone", async () => {
      const { content } = await guardedPayment();
      const again = await guarded(file(content), { tolerance: "5" });
      expect(again.content.transactions).to.have.length(content.transactions.length);
      expect(again.output).to.match(new RegExp(`are gone:[^]*at least ${10n ** 21n - 1000n}`));
      await viaSafe(token, "transfer", pool, 50);
      await expect(executeSafeFile(safe, again.content)).to.emit(safe, "ExecutionSuccess");
    });

    it("refreshes a stale file, and keeps the author's check even under one of its messages", async () => {
      const mine = await own("ETH balance too low");
      const { content } = await guarded(plain(call(token, "transfer", [PAYEE, 1]), mine));
      await viaSafe(safe, "changeThreshold", 1);
      const fresh = (await guarded(file(content))).content;
      expect(fresh.transactions).to.have.length(content.transactions.length);
      expect(fresh.transactions[1]).to.deep.equal(content.transactions[1]);
      await expect(executeSafeFile(safe, fresh)).to.emit(safe, "ExecutionSuccess");
    });

    it("knows its checks in a file without their record, also before a later call", async () => {
      const { transactions } = (await guardedPayment()).content;
      const later = [await own("Mine"), call(token, "transfer", [PAYEE, 1])];
      const { content } = await guarded(plain(...transactions, ...later));
      expect(content.transactions).to.have.length(transactions.length + 2);
      expect(content.transactions[4]).to.deep.equal(later[1]);
    });
  });

  describe("behind a queued payment", () => {
    const tokensOnly = () => plain(call(token, "transfer", [PAYEE, 1000]));
    const payFirst = (wei) => helpers.setBalance(safe.target, 10n ** 19n - wei);

    it("warns of the queue, and gives exactly the slack that is asked for", async () => {
      const { content, output } = await guarded(tokensOnly(), { slack: "0.001ether" });
      expect(output).to.contain("its queue cannot be seen");
      await payFirst(10n ** 15n + 1n);
      await expect(executeSafeFile(safe, content)).to.be.revertedWith("GS013");
      await payFirst(10n ** 15n);
      await expect(executeSafeFile(safe, content)).to.emit(safe, "ExecutionSuccess");
    });

    it("leaves an untouched asset out on request, and says so", async () => {
      const { content, output } = await guarded(tokensOnly(), { skipUntouched: true });
      expect(output).to.match(/No check bounds:\n +- the Safe's ETH\n/);
      expect(output).to.contain(`is at least ${10n ** 21n - 1000n}`);
      await payFirst(10n ** 18n);
      await expect(executeSafeFile(safe, content)).to.emit(safe, "ExecutionSuccess");
    });

    it("gives a token slack of its own, and refuses one that would do nothing", async () => {
      const slack = (tokenSlack) => guarded(tokensOnly(), { tokenSlack });
      expect((await slack(`${token.target}=7`)).output).to.contain(
        `at least ${10n ** 21n - 1007n}`,
      );
      await expect(slack(`${PAYEE}=7`)).to.be.rejectedWith(/touches no token/);
      await expect(slack(`${token.target}=1,500`)).to.be.rejectedWith(/expected TOKEN=AMOUNT/);
    });
  });

  it("gives a batch an end, and warns when a later run takes it away", async () => {
    const end = (await helpers.time.latest()) + 1000;
    const { content } = await guarded(payment(), { expires: `${end}` });
    expect((await guarded(file(content))).output).to.contain("no longer expires");
    await expect(guarded(payment(), { expires: `${end}000` })).to.be.rejectedWith(/never comes/);
    expect((await batch("simulate", { file: file(content), at: `${end}` })).status).to.equal(0);
    await helpers.time.setNextBlockTimestamp(end + 1);
    await expect(executeSafeFile(safe, content)).to.be.revertedWith("GS013");
  });

  it("uses only checks that BlossomLabs' contract has, when asked to", async () => {
    const blossom = "0xA55e4707A94Ce4Aa647517ed9aD4084e4E5D1f3F";
    await rpc("hardhat_setCode", blossom, await ethers.provider.getCode(assertions.target));
    const { content } = await guarded(payment(), { assertions: "blossom" });
    expect(content.transactions.at(-1).to).to.equal(blossom);
    const unrecorded = await guarded(plain(...content.transactions));
    expect(unrecorded.content.transactions).to.deep.equal(content.transactions);
  });

  it("leaves the file alone when the batch fails, is not a Safe's, or would go unchecked", async () => {
    const [failing, source] = [plain({ to: PAYEE, value: `${10n ** 20n}` }), payment()];
    const texts = () => [failing, source].map((name) => fs.readFileSync(name, "utf8"));
    const before = texts();
    expect((await batch("guard", { file: failing })).status).to.equal(1);
    await expect(batch("guard", { file: source, from: timelock.target })).to.be.rejectedWith(
      /is not a Safe/,
    );
    await credible.register({ adopter: safe, assertion: "KeepsReserve" });
    expect(
      (await batch("guard", { file: plain({ to: PAYEE, value: `${6n * 10n ** 18n}` }) })).status,
    ).to.equal(1);
    await rpc("hardhat_setCode", assertions.target, "0x");
    await expect(batch("guard", { file: source })).to.be.rejectedWith(/every check would pass/);
    expect(texts()).to.deep.equal(before);
  });
});
