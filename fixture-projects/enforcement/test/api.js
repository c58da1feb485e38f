const { ethers, credible, rpc, helpers, artifacts, expect } = require("../../host");
const { withGuardedCounter, rejection, printed, freshWallet } = require("./support");

describe("hre.credible", () => {
  const world = withGuardedCounter();
  const labels = async () => (await credible.list()).map(({ label }) => label);
  const picky = (options) =>
    credible.register({ adopter: world.counter, assertion: "Picky", ...options });

  describe("register", () => {
    const sources = {
      "a fully qualified name": async () => ({
        assertion: "contracts/Assertions.sol:AtMost",
        args: [5],
      }),
      "a ContractFactory": async () => ({
        assertion: await ethers.getContractFactory("AtMost"),
        args: [5],
      }),
      "{ abi, bytecode }": async () => {
        const { abi, bytecode } = await artifacts.readArtifact("AtMost");
        return { assertion: { abi, bytecode }, args: [5n] };
      },
      "creation code with its arguments": async () => ({
        assertion: (await (await ethers.getContractFactory("AtMost")).getDeployTransaction(5)).data,
      }),
    };
    for (const [name, source] of Object.entries(sources)) {
      it(`takes ${name}, and knows the contract's name`, async () => {
        const { label } = await credible.register({
          adopter: world.counter.target,
          ...(await source()),
        });
        expect(label).to.equal("AtMost");
        await world.counter.set(5);
        await expect(world.counter.set(6)).to.be.revertedWith("Too high");
      });
    }

    it("keeps only the function that fn names or selects", async () => {
      for (const fn of ["others", "others()", ethers.id("others()").slice(0, 10)]) {
        const registration = await picky({ fn });
        await world.counter.set(13);
        await expect(world.counter.set(14)).to.be.revertedWithPanic(0x01);
        await registration.remove();
      }
    });

    it("makes no second copy of the same assertion on the same adopter", async () => {
      await credible.register({
        adopter: world.counter,
        assertion: "AtMost",
        args: [100],
        label: "again",
      });
      expect(await labels()).to.deep.equal(["again"]);
    });

    it("guards only the adopter", async () => {
      const other = await ethers.deployContract("Counter");
      expect((await credible.verdict(await other.set(500))).status).to.equal("skipped");
    });

    const mistakes = {
      "an unknown artifact": [
        { assertion: "AtMosst" },
        /no artifact named "AtMosst"\. Did you mean AtMost\?/,
      ],
      "a typo early in an artifact's name": [{ assertion: "AtMst" }, /Did you mean AtMost\?/],
      "a contract's name as the adopter": [
        { adopter: "Counter", assertion: "Picky" },
        /not 'Counter'\. To guard each contract of that name, write every/,
      ],
      "an abstract contract": [{ assertion: "OnCounter" }, /OnCounter has no code: it is abstract/],
      "an unknown function": [
        { assertion: "Picky", fn: "nope" },
        /Picky has no function "nope".*customError, others/,
      ],
      "a function without a trigger": [
        { assertion: "Picky", fn: "untriggered" },
        /has no trigger for "untriggered"/,
      ],
      "missing arguments": [
        { assertion: "AtMost" },
        /takes \(uint256 limit_\), but args has 0 values/,
      ],
      "too many arguments": [{ assertion: "AtMost", args: [1, {}] }, /but args has 2 values/],
      "an argument of the wrong type": [
        { assertion: "AtMost", args: ["ten"] },
        /args does not fit/,
      ],
      "no triggers": [{ assertion: "Untriggered" }, /Untriggered: No triggers recorded/],
      "a contract that is no assertion": [{ assertion: "Counter" }, /Counter is no assertion/],
      "ph in triggers()": [{ assertion: "AsksForAdopter" }, /triggers\(\) cannot use ph/],
      "a short address": [
        { assertion: "Picky", adopter: "0x1234" },
        /adopter must be an address.*'0x1234'/,
      ],
      "a mistyped address": [
        { assertion: "Picky", adopter: "0xF39Fd6e51aad88F6F4ce6aB8827279cffFb92266" },
        /fails its checksum/,
      ],
      "a missing await": [
        { assertion: "Picky", adopter: Promise.resolve("0x") },
        /Is an await missing\?/,
      ],
      "a misspelt key": [{ assertion: "Picky", gaslimit: 5 }, /has no key 'gaslimit'/],
      "a gas limit of zero": [
        { assertion: "Picky", gasLimit: 0 },
        /gasLimit must be a whole number/,
      ],
      "broken creation code": [{ assertion: "0x123" }, /even number of hex digits/],
      "oversized initcode": [
        { assertion: `0x${"00".repeat(49153)}` },
        /Error with assertion contract deployment/,
      ],
    };
    for (const [name, [options, message]] of Object.entries(mistakes)) {
      it(`refuses ${name}`, async () => {
        const error = await rejection(credible.register({ adopter: world.counter, ...options }));
        expect(error.message).to.match(message);
        expect(await labels()).to.deep.equal(["AtMost"]);
      });
    }

    it("refuses a constructor that calls the chain, and names the address", async () => {
      const error = await rejection(
        picky({ assertion: "ReadsInConstructor", args: [world.counter] }),
      );
      expect(error.message).to.include(`The constructor reads the chain (${world.counter.target})`);
    });

    const oddities = {
      "an adopter without code": [() => ({ adopter: freshWallet() }), /has no code/],
      "a constructor that reads a balance, which is zero there": [
        () => ({ assertion: "PeeksInConstructor", args: [freshWallet()] }),
        /reads the chain/,
      ],
    };
    for (const [name, [options, message]] of Object.entries(oddities)) {
      it(`warns of ${name}`, async () =>
        expect(await printed(() => picky(options()))).to.match(message));
    }

    it("warns of a function with parameters, which can never pass", async () => {
      expect(await printed(() => picky({ assertion: "TakesParameters" }))).to.include(
        "check(uint256) takes parameters",
      );
    });
  });

  describe("a violation", () => {
    beforeEach(() => picky());

    it("carries a custom error", async () => {
      const factory = await ethers.getContractFactory("Picky");
      await expect(world.counter.set(13))
        .to.be.revertedWithCustomError(factory, "Unlucky")
        .withArgs(13);
    });

    it("says which function failed on which adopter, by which trigger, and why", async () => {
      const { message, verdict } = await rejection(world.counter.set(13));
      for (const part of [
        "Picky.customError",
        "Unlucky(13)",
        world.counter.target,
        "call to set(uint256)",
      ]) {
        expect(message).to.include(part);
      }
      expect(verdict).to.equal(await credible.lastVerdict());
    });

    it("does not stop the other runs", async () => {
      await rejection(world.counter.set(13));
      const { runs } = await credible.lastVerdict();
      expect(runs.map(({ fn, outcome }) => `${fn} ${outcome}`)).to.have.members([
        "staysLow passed",
        "customError failed",
        "others passed",
      ]);
    });

    it("keeps a reason from steering the terminal", async () => {
      const { message } = await rejection(world.counter.set(15));
      expect(message).to.include("\\u001b[2Jwiped\\nforged line");
    });

    it("comes from a run that never ends, after 3,000,000 gas", async () => {
      await expect(world.counter.set(16)).to.be.revertedWith("Assertion exceeded gas limit");
      const run = (await credible.lastVerdict()).runs.find(({ fn }) => fn === "others");
      expect(run).to.include({ outcome: "out-of-gas", gasUsed: 3_000_000n });
    }).timeout(200_000);

    it("comes from a run that passes over the gas limit, which a registration can raise", async () => {
      await rejection(world.counter.set(17));
      const run = (await credible.lastVerdict()).runs.find(({ fn }) => fn === "others");
      expect(run.outcome).to.equal("out-of-gas");
      expect(run.gasUsed).to.be.within(500_000n, 501_000n);
      await picky({ gasLimit: run.gasUsed });
      await world.counter.set(17);
    });
  });

  it("prints and records both kinds of console.log", async () => {
    await picky();
    const lines = ["from credible-std", `from Hardhat: ${ethers.MaxUint256}`];
    expect(await printed(() => world.counter.set(18))).to.equal(lines.join("\n"));
    expect((await credible.lastVerdict()).runs.flatMap(({ logs }) => logs)).to.deep.equal(lines);
  });

  it("puts a portability warning in every verdict, and prints it once", async () => {
    await picky({ label: "Unportable" });
    const output = await printed(async () => {
      for (const value of [19, 1, 19]) await world.counter.set(value);
    });
    expect(output.match(/getTxObject/g)).to.have.length(1);
    expect((await credible.lastVerdict()).warnings[0]).to.match(/^Unportable calls ph.getTxObject/);
  });

  it("lists, removes and clears", async () => {
    await picky({ label: "second", gasLimit: 50_000 });
    const [first, second] = await credible.list();
    expect(second).to.deep.include({
      label: "second",
      assertion: "Picky",
      adopter: world.counter.target,
      gasLimit: 50_000n,
      triggers: [
        { fn: "customError", trigger: "call to set(uint256)" },
        { fn: "others", trigger: "storage change in slot 0x0" },
      ],
    });
    await first.remove();
    await world.counter.set(101);
    await credible.clear();
    const unjudged = await world.counter.set(13);
    expect([await credible.verdict(unjudged), await credible.lastVerdict()]).to.deep.equal([
      undefined,
      undefined,
    ]);
  });

  describe("once", () => {
    const once = () =>
      credible.once({ adopter: world.counter, assertion: "Picky", fn: "customError" });

    it("judges the next transaction and no other", async () => {
      await once();
      await rejection(world.counter.set(13));
      await world.counter.set(13);
    });

    it("fails the send when no function ran, in any mode", async () => {
      for (const mode of ["revert", "drop", "warn"]) {
        await credible.setMode(mode);
        await once();
        const { message } = await rejection(world.counter.add(1));
        expect(message).to.match(/none of its functions ran.*call to set\(uint256\)/);
        expect(await world.counter.value()).to.equal(0n);
      }
    });

    it("is used up by a transaction that reverts by itself", async () => {
      await once();
      await expect(world.counter.refuse({ gasLimit: 100_000 })).to.be.revertedWithCustomError(
        world.counter,
        "Refused",
      );
      expect(await labels()).to.deep.equal(["AtMost"]);
    });
  });

  describe("simulate", () => {
    const statusOf = async (transaction) => (await credible.simulate(transaction)).status;

    it("gives each kind of verdict, and sends nothing", async () => {
      const before = [await rpc("eth_blockNumber"), await credible.lastVerdict()];
      expect(await statusOf(await world.counter.set.populateTransaction(1))).to.equal("passed");
      expect(await statusOf(await world.counter.set.populateTransaction(101))).to.equal("violated");
      expect(await statusOf(await world.counter.refuse.populateTransaction())).to.equal("reverted");
      expect(await statusOf({ to: world.signers[1], value: 1n })).to.equal("skipped");
      expect([await rpc("eth_blockNumber"), await credible.lastVerdict()]).to.deep.equal(before);
    });

    it("takes a sender without a key or money, and a signed transaction", async () => {
      const fields = await world.counter.set.populateTransaction(101);
      expect(await statusOf({ ...fields, from: `0x${"78".repeat(20)}` })).to.equal("violated");
      const wallet = freshWallet();
      await helpers.setBalance(wallet.address, 10n ** 20n);
      expect(
        await statusOf(await wallet.signTransaction(await wallet.populateTransaction(fields))),
      ).to.equal("violated");
    });

    it("reads an ethers Transaction, whose fields are getters", async () => {
      const fields = await world.counter.set.populateTransaction(101);
      const { chainId } = await ethers.provider.getNetwork();
      const nonce = await world.signers[0].getNonce();
      const transaction = ethers.Transaction.from({ ...fields, gasLimit: 500_000, chainId, nonce });
      expect(await statusOf(transaction)).to.equal("violated");
    });

    it("warns of each field that it does not read", async () => {
      const { to, data } = await world.counter.set.populateTransaction(101);
      let verdict;
      const output = await printed(async () => {
        verdict = await credible.simulate({ to, calldata: data, valeu: 1n, note: undefined });
      });
      expect(verdict.warnings).to.deep.equal([
        "simulate ignored the transaction's field 'calldata'.",
        "simulate ignored the transaction's field 'valeu'. Did you mean value?",
      ]);
      expect(output).to.include("'calldata'");
      expect((await credible.simulate({ to, data, type: 2 })).warnings).to.deep.equal([]);
    });

    it("refuses what no block could include, and what is no transaction", async () => {
      expect((await rejection(statusOf({ to: world.counter, nonce: 999 }))).message).to.match(
        /not valid.*nonce/,
      );
      expect((await rejection(statusOf({ value: -1 }))).message).to.match(
        /value must be a whole number/,
      );
      expect((await rejection(statusOf(Promise.resolve({})))).message).to.match(/await missing/);
    });
  });

  it("tells listeners of each verdict until they stop, even when one of them throws", async () => {
    const heard = [];
    const stopFailing = credible.on("verdict", () => {
      throw new Error("a listener's bug");
    });
    const stop = credible.on("verdict", ({ status }) => heard.push(status));
    const output = await printed(async () => {
      await world.counter.set(1);
      await rejection(world.counter.set(101));
    });
    stop();
    stopFailing();
    await world.counter.set(2);
    expect(heard).to.deep.equal(["passed", "violated"]);
    expect(output).to.include("a listener's bug");
  });

  it("keeps the latest 1,000 verdicts", async () => {
    const send = () => rpc("eth_sendTransaction", { to: world.signers[1].address, gas: "0x5208" });
    const [first, second] = [await send(), await send()];
    for (let count = 2; count < 1001; count++) await send();
    expect(await credible.verdict(first)).to.equal(undefined);
    expect((await credible.verdict(second)).hash).to.equal(second);
  }).timeout(200_000);

  describe("as chain state", () => {
    it("is restored by a snapshot", async () => {
      const snapshot = await helpers.takeSnapshot();
      await world.registration.remove();
      await picky();
      await snapshot.restore();
      expect(await labels()).to.deep.equal(["AtMost"]);
    });

    async function fixture() {
      await picky();
      return world.counter;
    }

    it("is restored by loadFixture", async () => {
      await helpers.loadFixture(fixture);
      await credible.clear();
      const counter = await helpers.loadFixture(fixture);
      await expect(counter.set(14)).to.be.revertedWithPanic(0x01);
    });

    it("keeps an assertion's store only for included transactions, and rolls it back", async () => {
      await printed(async () => {
        await picky({ assertion: "Twice" });
        await world.counter.set(1);
        const snapshot = await helpers.takeSnapshot();
        await expect(world.counter.set(101)).to.be.revertedWith("Too high");
        await credible.simulate(await world.counter.set.populateTransaction(2));
        await world.counter.set(2);
        await expect(world.counter.set(3)).to.be.revertedWith("A third time");
        await snapshot.restore();
        await world.counter.set(3);
      });
    });
  });
});
