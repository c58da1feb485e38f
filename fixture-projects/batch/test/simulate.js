const { credible, ethers, expect, helpers, rpc } = require("../../host");
const {
  CALL_ONLY,
  DELAY,
  deploy,
  deploySafe,
  executeOnSafe,
  executeSafeFile,
  safeArtifact,
  safeCallOf,
} = require("../treasuries");
const { PAYEE, batch, call, file, safeFile, starting, withoutAssertions } = require("./support");

describe("batch simulate", () => {
  let token, safe, timelock, governor, pool;
  starting(withoutAssertions, (world) => ({ token, safe, timelock, governor, pool } = world));

  const asSafe = () => credible.batch({ from: safe });
  const failureOf = async (builder, options) => (await builder.simulate(options)).failure;

  for (const [sender, from] of [
    ["Safe", () => safe],
    ["timelock", () => timelock],
    ["account", () => PAYEE],
  ]) {
    it(`runs as the ${sender}, which can be paid back, and sends nothing`, async () => {
      await token.mint(from(), 250);
      await helpers.setBalance(await ethers.resolveAddress(from()), 5n);
      const head = await rpc("eth_getBlockByNumber", "latest", false);
      const simulation = await credible
        .batch({ from: from() })
        .send(token, "transfer", [pool, 250])
        .send(pool, "bounce", [], { value: 5 })
        .assert(token, "balanceOf", [pool], { gte: 250 })
        .assertBalance(from(), { gte: 5 })
        .simulate();
      expect(simulation).to.include({ ok: true, sender });
      expect(simulation.steps[2].actual).to.equal("250");
      expect(await rpc("eth_getBlockByNumber", "latest", false)).to.deep.equal(head);
      expect(await token.balanceOf(pool)).to.equal(0);
    });

    it(`names the step, message and values of a failure as the ${sender}`, async () => {
      const { ok, failure, steps } = await credible
        .batch({ from: from() })
        .send(token, "mint", [pool, 7])
        .assert(token, "balanceOf", [pool], { gt: 7, message: "Too low" })
        .assertChainId(31337)
        .simulate();
      expect(ok).to.equal(false);
      expect(failure).to.include({
        step: 2,
        message: "Too low",
        actual: "7",
        expected: "more than 7",
      });
      expect(steps.map(({ status }) => status)).to.deep.equal(["passed", "failed", "not run"]);
    });
  }

  it("prints each step, says that it supplied the code, and has status 0 only if all holds", async () => {
    const source = (gte) =>
      file({
        from: safe.target,
        steps: [
          { send: { to: PAYEE, value: "1 ether" } },
          { assert: { balance: safe.target, gte, message: "Drained" } },
        ],
      });
    const [held, failed] = [
      await batch("simulate", { file: source("9 ether") }),
      await batch("simulate", { file: source("9.5 ether") }),
    ];
    expect([held.status, failed.status]).to.deep.equal([0, 1]);
    expect(held.output)
      .to.contain(`1. Send 1.0 ETH to ${PAYEE}`)
      .and.contain("supplied the Assertions code");
    expect(failed.output).to.match(
      /message +Drained\n +actual +9\.0 ETH\n +expected +at least 9\.5 ETH/,
    );
    expect(failed.output).to.match(/Step 2 fails \(.*json:\d+: steps\[1\]\): Drained/);
  });

  it("finds each value in a real result, and tells it from its neighbours", async () => {
    const keeper = ethers.getAddress(ethers.toBeHex(0xbeef, 20));
    for (const [method, select, right, wrong] of [
      ["slot", { output: "range.low" }, -5, 7],
      ["slot", { output: "fees.1" }, 100, 30],
      ["slot", { output: 2 }, keeper, PAYEE],
      ["slot", { output: "tag" }, "0x12345678", "0x12345679"],
      ["listing", { output: "ids", length: true }, 3, 4],
      ["listing", { output: "name" }, "Main", "main"],
      ["profile", { output: "id" }, 9, 32],
      ["profile", { output: "members", length: true }, 2, 4],
      ["profile", { output: "open" }, true, false],
      ["salt", {}, "0xc0ffee", "0xc0ff"],
      ["salt", { length: true }, 3, 32],
    ]) {
      const both = asSafe()
        .assert(pool, method, [], { ...select, eq: right })
        .assert(pool, method, [], { ...select, eq: wrong });
      expect(await failureOf(both)).to.include({
        step: 2,
        actual: select.output === "name" ? `"${right}"` : `${right}`,
      });
    }
  });

  it("checks the chain, the block and code", async () => {
    const next = (await ethers.provider.getBlockNumber()) + 1;
    const holding = asSafe()
      .assertChainId(31337)
      .assertBlockNumber({ eq: next })
      .assertHasCode(pool)
      .assertNoCode(PAYEE)
      .assertCodeHash(safe, ethers.keccak256(await ethers.provider.getCode(safe)));
    const { ok, warnings } = await holding.simulate();
    expect(ok).to.equal(true);
    expect(warnings.join()).to.match(/is a proxy/);
    expect(await failureOf(holding.assertNoCode(pool))).to.include({
      step: 6,
      actual: "code",
      expected: "no code",
    });
  });

  it("runs at a later time on request", async () => {
    const due = credible
      .batch({ from: timelock })
      .assertTimestamp({ gte: (await helpers.time.latest()) + DELAY });
    expect((await due.simulate()).ok).to.equal(false);
    expect((await due.simulate({ at: `+${DELAY}` })).ok).to.equal(true);
  });

  it("gives the reason of a failed call or read, which the Safe hides", async () => {
    expect(
      (await failureOf(asSafe().send(token, "transfer", [PAYEE, "1001 ether"]))).message,
    ).to.match(/^ERC20InsufficientBalance\(/);
    expect((await failureOf(asSafe().sendRaw({ to: PAYEE, value: "11 ether" }))).message).to.match(
      /too little ETH/,
    );
    expect((await failureOf(asSafe().assert(governor, "state", [1], { eq: 0 }))).message).to.match(
      /read failed: GovernorNonexistentProposal\(1\)/,
    );
  });

  it("fails a call or a read of an address without code, and a misdeclared result", async () => {
    const absent = token.attach(PAYEE);
    expect((await failureOf(asSafe().send(absent, "transfer", [PAYEE, 1]))).message).to.match(
      /has no code/,
    );
    expect(
      (await failureOf(asSafe().assert(absent, "totalSupply", [], { lt: 1 }))).message,
    ).to.match(/returns nothing/);
    const misdeclared = new ethers.Contract(token.target, [
      "function name() view returns (uint256)",
    ]);
    expect(
      (await failureOf(asSafe().assert(misdeclared, "name", [], { eq: 32 }))).message,
    ).to.match(/not \(uint256\)/);
  });

  it("reads a value from a zero-padded result, but does not let the padding satisfy ne", async () => {
    const returnsThreeZeroWords = "0x60605ff3";
    await rpc("hardhat_setCode", pool.target, returnsThreeZeroWords);
    const padded = new ethers.Contract(pool.target, ["function f() view returns (uint8, uint8)"]);
    const both = asSafe()
      .assert(padded, "f", [], { output: 1, eq: 0 })
      .assert(padded, "f", [], { ne: [0, 0] });
    const { step, message } = await failureOf(both);
    expect(step).to.equal(2);
    expect(message).to.match(/96 bytes that are not \(uint8,uint8\).*would pass regardless/);
  });

  it("is judged by the registered Credible assertions", async () => {
    await credible.register({ adopter: safe, assertion: "KeepsReserve" });
    const paying = (value) => file({ from: safe.target, steps: [{ send: { to: PAYEE, value } }] });
    const [kept, spent] = [
      await batch("simulate", { file: paying("5 ether") }),
      await batch("simulate", { file: paying("6 ether") }),
    ];
    expect([kept.status, spent.status]).to.deep.equal([0, 1]);
    expect(kept.output).to.match(/Credible assertions: \d runs? passed/);
    expect(spent.output).to.contain("Reserve spent");
  });

  it("meets the Safe's own guard as the Safe app would", async () => {
    const guard = await deploy(safeArtifact("examples/guards/DelegateCallTransactionGuard"), PAYEE);
    const { text } = await asSafe().send(safe, "setGuard", [guard]).export("multisend");
    await executeOnSafe(safe, JSON.parse(text));
    const paying = asSafe().sendRaw({ to: PAYEE, value: 1 });
    // The guard forbids a delegatecall, which a lone call does not need.
    expect(await failureOf(paying)).to.equal(undefined);
    expect((await failureOf(paying.sendRaw({ to: PAYEE, value: 1 }))).message).to.match(
      /before its first step: This call is restricted/,
    );
  });

  it("supplies a missing MultiSendCallOnly, but not the library that a file names", async () => {
    const paying = asSafe().sendRaw({ to: PAYEE, value: 1 });
    const named = file(JSON.parse((await paying.export("multisend")).text));
    await rpc("hardhat_setCode", CALL_ONLY, "0x");
    const { ok, notes } = await paying.sendRaw({ to: PAYEE, value: 1 }).simulate();
    expect([ok, /supplied an equivalent/.test(notes)]).to.deep.equal([true, true]);
    const { status, output } = await batch("simulate", { file: named });
    expect(status).to.equal(1);
    expect(output).to.contain("0 calls ran for 1 steps");
  });

  it("sends a Governor's proposal from its timelock", async () => {
    await expect(
      credible.batch({ from: governor }).assertChainId(31337).simulate(),
    ).to.be.rejectedWith(`Set "from" to ${timelock.target}`);
  });

  it("lets a timelock, and nobody else, change its Governor's settings", async () => {
    const changing = (from) =>
      credible
        .batch({ from })
        .send(governor, "relay", [PAYEE, 0, "0x"])
        .send(governor, "updateTimelock", [PAYEE])
        .assert(governor, "timelock", [], { eq: PAYEE });
    expect(await failureOf(changing(timelock))).to.equal(undefined);
    expect((await failureOf(changing(safe))).message).to.match(/^GovernorOnlyExecutor/);
  });

  it("warns that a delegation counts as code", async () => {
    await rpc("hardhat_setCode", PAYEE, ethers.concat(["0xef0100", token.target]));
    expect((await asSafe().assertHasCode(PAYEE).simulate()).warnings.join()).to.match(/EIP-7702/);
  });

  it("fails a transfer that returns false", async () => {
    const odd = await ethers.deployContract("OddToken", [safe, "ODD", 0]);
    const paying = (amount) =>
      batch("simulate", { file: safeFile(safe, call(odd, "transfer", [PAYEE, amount])) });
    const [all, more] = [await paying(10 ** 9), await paying(10 ** 9 + 1)];
    expect([all.status, more.status]).to.deep.equal([0, 1]);
    expect(more.output).to.match(/✘ +1\..*\n +message +the token returned false/);
  });

  it("explains a Safe's codes, and finds the reason that another Safe hides", async () => {
    expect((await failureOf(asSafe().send(safe, "changeThreshold", [4]))).message).to.equal(
      "GS201 (the threshold would be above the number of owners)",
    );
    const inner = await deploySafe();
    await executeSafeFile(inner, {
      chainId: 31337,
      transactions: [call(inner, "addOwnerWithThreshold", [safe.target, 1])],
    });
    const overdraft = call(token, "transfer", [PAYEE, 1]);
    const { to, data } = safeCallOf([call(token, "approve", [PAYEE, 1]), overdraft]);
    const signature = ethers.concat([
      ethers.zeroPadValue(safe.target, 32),
      ethers.ZeroHash,
      "0x01",
    ]);
    const nested = (safeTxGas) =>
      asSafe().send(inner, "execTransaction", [
        ...[to, 0, data, 1, safeTxGas, 0, 0, ethers.ZeroAddress, ethers.ZeroAddress, signature],
      ]);
    expect((await failureOf(nested(0))).message).to.match(
      /^GS013 \(the Safe's call failed\): ERC20InsufficientBalance/,
    );
    expect((await failureOf(nested(500_000))).message).to.match(/the Safe returned false/);
  });

  it("names a call and its error from --abi", async () => {
    const abi = ["function poke(uint256 times)", "error Nope()"];
    const selector = ethers.id("Nope()").slice(2, 10);
    await rpc("hardhat_setCode", PAYEE, `0x63${selector}5f526004601cfd`);
    const source = safeFile(safe, call(new ethers.Contract(PAYEE, abi), "poke", [3]));
    expect((await batch("decode", { file: source })).output).to.contain("an unknown function");
    const args = { file: source, abi: file(abi) };
    expect((await batch("decode", args)).output).to.contain("Call poke(times: 3)");
    expect((await batch("simulate", args)).output).to.match(/poke\(times: 3\).*\n.*Nope\(\)/);
  });

  it("refuses a wrong step of the builder at once", () => {
    expect(() => asSafe().send(token, "burn", [1])).to.throw(
      /steps\[0\]: the contract has no function burn/,
    );
    expect(() => asSafe().send(token, "transfer", [PAYEE, 1e21])).to.throw(
      /args\[1\]: .*not an exact integer/,
    );
    expect(() => asSafe().assertBalance(safe, { gte: undefined })).to.throw(
      /comparison is missing/,
    );
    expect(() => credible.batch({ form: safe })).to.throw(/form: unknown key/);
  });
});
