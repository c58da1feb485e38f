const fs = require("node:fs");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { deploy, executeSafeFile, safeArtifact } = require("../treasuries");
const { PAYEE, batch, file, readJson, starting, withAssertions } = require("./support");

describe("batch guard", () => {
  let token, safe, timelock, pool, assertions;
  starting(withAssertions, (world) => ({ token, safe, timelock, pool, assertions } = world));

  const call = (contract, method, args, value = 0n) => ({
    to: contract.target,
    value: `${value}`,
    data: contract.interface.encodeFunctionData(method, args),
  });
  const plain = (...transactions) =>
    file({
      version: "1.0",
      chainId: "31337",
      meta: { name: "Mine", createdFromSafeAddress: safe.target },
      transactions,
    });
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

  it("uses only checks that BlossomLabs' contract has, when asked to", async () => {
    const blossom = "0xA55e4707A94Ce4Aa647517ed9aD4084e4E5D1f3F";
    await rpc("hardhat_setCode", blossom, await ethers.provider.getCode(assertions.target));
    const { content } = await guarded(payment(), { assertions: "blossom" });
    expect(content.transactions.at(-1).to).to.equal(blossom);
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
