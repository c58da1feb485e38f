const fs = require("node:fs");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { CALL_ONLY, DELAY, executeOnSafe, executeSafeFile } = require("../treasuries");
const { PAYEE, batch, file, readJson, starting, withAssertions } = require("./support");

const FORMATS = ["safe", "multisend", "governor", "timelock", "eip5792"];
const BLOSSOM = "0xA55e4707A94Ce4Aa647517ed9aD4084e4E5D1f3F";

describe("batch export", () => {
  let token, safe, timelock, governor, pool, assertions;
  starting(
    withAssertions,
    (world) => ({ token, safe, timelock, governor, pool, assertions } = world),
  );

  /** Pays 250 tokens and 1 ETH, and then wants the payee to hold at least `least` tokens. */
  const payment = (from, least, top) =>
    file({
      from: from.target,
      description: "Pay",
      ...top,
      steps: [
        { send: { to: token.target, function: "transfer(address,uint256)", args: [PAYEE, 250] } },
        { send: { to: PAYEE, value: "1 ether" } },
        {
          assert: {
            to: token.target,
            function: "balanceOf(address) returns (uint256)",
            args: [PAYEE],
            gte: least,
            message: "Underpaid",
          },
        },
      ],
    });

  async function exported(source, format, options) {
    const out = file();
    await batch("export", { file: source, format, out, ...options });
    return readJson(out);
  }

  const paid = async () => [await token.balanceOf(PAYEE), await ethers.provider.getBalance(PAYEE)];
  const send = async (to, data) => (await ethers.getSigners())[0].sendTransaction({ to, data });

  describe("on a real Safe", () => {
    for (const [format, execute] of [
      ["multisend", executeOnSafe],
      ["safe", executeSafeFile],
    ]) {
      it(`executes a ${format} file`, async () => {
        const content = await exported(payment(safe, 250), format);
        await expect(execute(safe, content)).to.emit(safe, "ExecutionSuccess");
        expect(await paid()).to.deep.equal([250n, 10n ** 18n]);
      });

      it(`reverts a ${format} file as a whole when its last check fails`, async () => {
        const content = await exported(payment(safe, 251), format);
        await expect(execute(safe, content)).to.be.revertedWith("GS013");
        expect([...(await paid()), await safe.nonce()]).to.deep.equal([0n, 0n, 0n]);
      });
    }
  });

  describe("through a real Governor and timelock", () => {
    async function passProposal(least) {
      const proposal = await exported(payment(timelock, least), "governor");
      await governor.propose(
        proposal.targets,
        proposal.values,
        proposal.calldatas,
        proposal.description,
      );
      await governor.castVote(proposal.proposalId, 1);
      await helpers.mine(2);
      await send(governor, proposal.queueCalldata);
      await helpers.time.increase(DELAY);
      return proposal;
    }

    async function schedule(least) {
      const operation = await exported(payment(timelock, least), "timelock", {
        salt: ethers.id("s"),
      });
      await send(timelock, operation.scheduleCalldata);
      await helpers.time.increase(DELAY);
      expect(await timelock.isOperationReady(operation.operationId)).to.equal(true);
      return operation;
    }

    for (const [kind, prepare, executor] of [
      ["proposal", passProposal, () => governor],
      ["operation", schedule, () => timelock],
    ]) {
      it(`executes the ${kind}`, async () => {
        await send(executor(), (await prepare(250)).executeCalldata);
        expect(await paid()).to.deep.equal([250n, 10n ** 18n]);
      });

      it(`reverts the ${kind} as a whole when its last check fails`, async () => {
        await expect(send(executor(), (await prepare(251)).executeCalldata))
          .to.be.revertedWithCustomError(assertions, "AssertionFailedUint")
          .withArgs("Underpaid", 250, 251);
        expect(await paid()).to.deep.equal([0n, 0n]);
      });
    }

    it("gives calldata that proposes under the stated id", async () => {
      const proposal = await exported(payment(timelock, 1), "governor", { description: "Été" });
      await send(governor, proposal.proposeCalldata);
      expect(await governor.proposalSnapshot(proposal.proposalId)).to.be.above(0);
    });

    it("refuses a delay below the timelock's minimum", async () => {
      await expect(exported(payment(timelock, 1), "timelock", { delay: "60" })).to.be.rejectedWith(
        /at least 3600/,
      );
    });
  });

  it("demands atomic execution from a wallet, with quantities that have no leading zeros", async () => {
    const { calls, ...request } = await exported(payment(safe, 250), "eip5792");
    expect(request).to.deep.equal({
      version: "2.0.0",
      from: safe.target,
      chainId: "0x7a69",
      atomicRequired: true,
    });
    expect(calls[1]).to.deep.equal({ to: PAYEE, value: "0xde0b6b3a7640000", data: "0x" });
  });

  for (const format of FORMATS) {
    it(`writes ${format} so that decode shows its steps in words`, async () => {
      const content = await exported(payment(timelock, 250), format);
      const { output } = await batch("decode", { file: file(content) });
      expect(output).to.match(
        new RegExp(`1\\. Call transfer\\((to: )?${PAYEE}, (amount: )?250\\) on ${token.target}`),
      );
      expect(output).to.contain(`2. Send 1.0 ETH to ${PAYEE}`);
      expect(output).to.match(
        /3\. Check that balanceOf\(.*\) on 0x\w+ is at least 250, or fail with "Underpaid"/,
      );
      expect(output).not.to.contain("Warning");
    });

    it(`refuses ${format} where the Assertions address has no code, and writes nothing`, async () => {
      await rpc("hardhat_setCode", assertions.target, "0x");
      const out = file();
      await expect(batch("export", { file: payment(timelock, 1), format, out })).to.be.rejectedWith(
        /no code on chain 31337, so every check would pass/,
      );
      expect(fs.existsSync(out)).to.equal(false);
    });
  }

  it("refuses an imported file, and the builder's calls, for the same reason", async () => {
    const content = await exported(payment(safe, 1), "safe");
    await rpc("hardhat_setCode", assertions.target, "0x");
    await expect(exported(file(content), "eip5792")).to.be.rejectedWith(/every check would pass/);
    await expect(credible.batch().assertChainId(1).calls()).to.be.rejectedWith(
      /every check would pass/,
    );
  });

  it("refuses an address whose code accepts every call", async () => {
    await expect(
      exported(payment(safe, 1, { assertions: safe.target }), "safe"),
    ).to.be.rejectedWith(/not an Assertions contract/);
  });

  it("refuses a chain without MultiSendCallOnly, and a library that is something else", async () => {
    await expect(
      exported(payment(safe, 1), "multisend", { multiSend: token.target }),
    ).to.be.rejectedWith(/no MultiSendCallOnly/);
    await rpc("hardhat_setCode", CALL_ONLY, "0x");
    await expect(exported(payment(safe, 1), "multisend")).to.be.rejectedWith(
      /no MultiSendCallOnly/,
    );
  });

  it("refuses a batch for another chain, an option of another format, and its own source as output", async () => {
    const source = payment(safe, 1);
    await expect(exported(payment(safe, 1, { chainId: 1 }), "safe")).to.be.rejectedWith(
      /is for chain 1,/,
    );
    await expect(exported(source, "safe", { delay: "1" })).to.be.rejectedWith(/does not apply/);
    await expect(exported(source, "safe", { out: source })).to.be.rejectedWith(/would overwrite/);
  });

  it("refuses a check that would take an offset for its value, and after a call only warns", async () => {
    const misdeclared = new ethers.Contract(safe.target, [
      "function getOwners() view returns (uint256)",
    ]);
    const checking = (builder) =>
      builder.assert(misdeclared, "getOwners", [], { gte: 5 }).export("safe");
    await expect(checking(credible.batch())).to.be.rejectedWith(
      /160 bytes that are not \(uint256\)/,
    );
    const { warnings } = await checking(credible.batch().sendRaw({ to: PAYEE, value: 1 }));
    expect(warnings.join()).to.match(/steps\[1\]: .*can pass on a wrong value/);
  });

  it("exports a check of a contract that is yet to be deployed, which fails until it is", async () => {
    const early = credible.batch().assert(token.attach(PAYEE), "totalSupply", [], { gt: 0 });
    expect(await early.calls()).to.have.length(1);
  });

  describe("for a lax Assertions contract", () => {
    beforeEach(async () => {
      await rpc(
        "hardhat_setCode",
        BLOSSOM,
        await ethers.provider.getCode(await ethers.deployContract("LaxAssertions")),
      );
    });

    const pastTheEnd = () => {
      const misdeclared = new ethers.Contract(token.target, [
        "function totalSupply() view returns (uint256, uint256)",
      ]);
      return credible
        .batch({ from: safe, assertions: "blossom" })
        .assert(misdeclared, "totalSupply", [], { output: 1, eq: 0 });
    };

    it("refuses a check of a word that the result does not have", async () => {
      await expect(pastTheEnd().export("safe")).to.be.rejectedWith(
        /returns 32 bytes that are not \(uint256,uint256\)/,
      );
    });

    it("fails that check in a simulation, although the contract passes it", async () => {
      const { ok, failure, notes } = await pastTheEnd().simulate();
      expect([ok, failure.step]).to.deep.equal([false, 1]);
      expect(failure.message).to.match(/would pass regardless/);
      expect(notes.join()).to.match(/network's own code.*BlossomLabs/);
    });

    it("refuses a check that its code does not have", async () => {
      const signed = credible
        .batch({ assertions: await ethers.deployContract("LaxAssertions") })
        .assert(pool, "slot", [], { output: "range.low", lt: 0 });
      await expect(signed.export("safe")).to.be.rejectedWith(/has no assertLtCallInt/);
    });
  });

  it("deploys once, at the CREATE2 address of its bytecode", async () => {
    const { Assertions } = require("../../../src/batch/contracts/compiled.json");
    const factory = "0x4e59b44847b379578588920cA78FbF26c0B4956C";
    expect(assertions.target).to.equal(
      ethers.getCreate2Address(factory, ethers.ZeroHash, ethers.keccak256(Assertions.bytecode)),
    );
    const height = await ethers.provider.getBlockNumber();
    expect((await batch("deploy")).output).to.contain("already");
    expect(await ethers.provider.getBlockNumber()).to.equal(height);
  });
});
