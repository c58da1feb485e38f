const { ethers, credible, rpc, helpers, expect } = require("../../host");
const { withGuardedCounter, rejection, printed, until } = require("./support");

describe("block building", () => {
  const world = withGuardedCounter();
  const GWEI = 10n ** 9n;
  const as = (signer) => world.counter.connect(world.signers[signer]);
  const tip = (gwei, fields) => ({
    gasLimit: 200_000,
    maxPriorityFeePerGas: BigInt(gwei) * GWEI,
    maxFeePerGas: BigInt(100 * gwei) * GWEI,
    ...fields,
  });
  const mine = (method = "evm_mine", ...params) => printed(() => rpc(method, ...params));
  const statuses = (...sent) =>
    Promise.all(sent.map(async (each) => (await credible.verdict(each))?.status));
  const lastBlock = async () => (await rpc("eth_getBlockByNumber", "latest", false)).transactions;

  beforeEach(() => rpc("evm_setAutomine", false));

  for (const method of ["evm_mine", "hardhat_mine"]) {
    it(`${method} drops the later of two that are harmless alone, by fee and not by arrival`, async () => {
      const cheap = await as(1).add(60, tip(1));
      const dear = await as(2).add(70, tip(2));
      expect(await statuses(cheap, dear)).to.deep.equal([undefined, undefined]);

      expect(await mine(method)).to.include(`Dropped transaction ${cheap.hash}`);
      expect(await statuses(cheap, dear)).to.deep.equal(["violated", "passed"]);
      expect(await lastBlock()).to.deep.equal([dear.hash]);
      expect(await rpc("eth_pendingTransactions")).to.deep.equal([]);
    });
  }

  it("mines one that violated when it was sent, but not where it is mined", async () => {
    await as(0).set(90, tip(1));
    await mine();
    const adding = await as(1).add(50, tip(1));
    await as(2).set(0, tip(5));
    await mine();
    expect(await statuses(adding)).to.deep.equal(["passed"]);
    expect(await world.counter.value()).to.equal(50n);
  });

  it("judges a replacement, not what it replaced", async () => {
    const harmless = await as(1).set(1, tip(1));
    const harmful = await as(1).set(101, tip(2, { nonce: harmless.nonce }));
    const regretted = await as(2).set(102, tip(1));
    const mended = await as(2).set(2, tip(2, { nonce: regretted.nonce }));
    await mine();
    expect(await statuses(harmless, harmful, regretted, mended)).to.deep.equal([
      undefined,
      "violated",
      undefined,
      "passed",
    ]);
    expect(await lastBlock()).to.deep.equal([mended.hash]);
  });

  it("leaves a dropped sender's later nonces waiting until the gap is filled", async () => {
    const dropped = await as(1).set(101, tip(1));
    const later = await as(1).add(60, tip(1));
    const last = await as(1).add(60, tip(1));
    await mine();
    expect(await lastBlock()).to.deep.equal([]);

    const filler = await as(1).set(0, tip(1, { nonce: dropped.nonce }));
    await mine();
    expect(await lastBlock()).to.deep.equal([filler.hash, later.hash]);
    expect(await statuses(last)).to.deep.equal(["violated"]);
  });

  it("applies an assertion that is registered while transactions wait", async () => {
    await credible.clear();
    const waiting = await as(1).set(50, tip(1));
    await credible.register({ adopter: world.counter, assertion: "AtMost", args: [10] });
    await mine();
    expect(await statuses(waiting)).to.deep.equal(["violated"]);
  });

  it("includes a transaction that reverts by itself", async () => {
    const failing = await as(1).refuse(tip(2));
    const next = await as(1).add(1, tip(2));
    await mine();
    expect(await statuses(failing, next)).to.deep.equal(["reverted", "passed"]);
  });

  it("carries an assertion's store from one transaction of a block to the next", async () => {
    await credible.register({ adopter: world.counter, assertion: "Twice" });
    const sent = [
      await as(1).set(1, tip(4)),
      await as(2).set(101, tip(3)),
      await as(3).set(2, tip(2)),
      await as(4).set(3, tip(1)),
    ];
    await mine();
    expect(await statuses(...sent)).to.deep.equal(["passed", "violated", "passed", "violated"]);
  });

  it("judges each block of hardhat_mine at its own timestamp, and keeps the count and interval", async () => {
    await world.registration.remove();
    await credible.register({ adopter: world.counter, assertion: "SameBlock" });
    await helpers.setBlockGasLimit(210_000);
    const sent = [];
    for (const signer of [1, 2, 3]) sent.push(await as(signer).witness(tip(1)));
    const start = await ethers.provider.getBlockNumber();

    await mine("hardhat_mine", "0xa", "0x3c");

    expect(await statuses(...sent)).to.deep.equal(["passed", "passed", "passed"]);
    const blocks = await Promise.all(
      [1, 2, 3, 4, 10].map((offset) => ethers.provider.getBlock(start + offset)),
    );
    expect(blocks.map(({ timestamp }) => timestamp - blocks[0].timestamp)).to.deep.equal([
      0, 60, 120, 180, 540,
    ]);
    expect(await ethers.provider.getBlockNumber()).to.equal(start + 10);
  });

  it("judges at the timestamp that evm_mine is given", async () => {
    await world.registration.remove();
    await credible.register({ adopter: world.counter, assertion: "SameBlock" });
    const sent = await as(1).witness(tip(1));
    await mine("evm_mine", 4_100_000_000);
    expect([await helpers.time.latest(), ...(await statuses(sent))]).to.deep.equal([
      4_100_000_000,
      "passed",
    ]);
  });

  it("mines every transaction in warn mode", async () => {
    await credible.setMode("warn");
    const sent = await as(1).set(101, tip(1));
    expect(await mine()).to.include("is mined, but violates");
    expect(await lastBlock()).to.deep.equal([sent.hash]);
  });

  it("ties once to the next transaction sent, through a replacement", async () => {
    await credible.once({ adopter: world.counter, assertion: "Picky" });
    const first = await as(1).set(1, tip(1));
    const replacement = await as(1).set(13, tip(2, { nonce: first.nonce }));
    const other = await as(2).set(13, tip(3));
    await mine();
    expect(await statuses(replacement, other)).to.deep.equal(["violated", "passed"]);
  });

  it("fails the mining call when a once never ran", async () => {
    await credible.once({ adopter: world.counter, assertion: "Picky", fn: "customError" });
    await as(1).add(1, tip(1));
    expect((await rejection(rpc("evm_mine"))).message).to.include("none of its functions ran");
    expect(await lastBlock()).to.deep.equal([]);
  });

  it("judges the blocks of interval mining, and stops them on request", async () => {
    const sent = [await as(1).add(60, tip(2)), await as(2).add(60, tip(1))];
    await printed(async () => {
      await rpc("evm_setIntervalMining", [5, 20]);
      await until(async () => (await statuses(...sent)).every(Boolean));
    });
    expect(await statuses(...sent)).to.deep.equal(["passed", "violated"]);

    const reached = await ethers.provider.getBlockNumber();
    await until(async () => (await ethers.provider.getBlockNumber()) > reached);
    await rpc("evm_setIntervalMining", 0);
    const stopped = await rpc("eth_blockNumber");
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect(await rpc("eth_blockNumber")).to.equal(stopped);
  });

  describe("when automine comes back on over waiting transactions", () => {
    it("judges them with the next send, in one block", async () => {
      const [harmless, harmful] = [await as(1).add(60, tip(3)), await as(2).add(60, tip(2))];
      await rpc("evm_setAutomine", true);
      let sent;
      await printed(async () => (sent = await as(3).add(1, tip(1))));
      expect(await lastBlock()).to.deep.equal([harmless.hash, sent.hash]);
      expect(await statuses(harmless, harmful, sent)).to.deep.equal([
        "passed",
        "violated",
        "passed",
      ]);
    });

    it("rejects a send that violates after them, and mines nothing", async () => {
      const waiting = await as(1).add(60, tip(3));
      await rpc("evm_setAutomine", true);
      await expect(as(2).add(60, tip(1))).to.be.revertedWith("Too high");
      expect((await rpc("eth_pendingTransactions")).map(({ hash }) => hash)).to.deep.equal([
        waiting.hash,
      ]);
      expect(await rpc("hardhat_getAutomine")).to.equal(true);
    });

    it("leaves a send waiting when its sender's earlier transaction is dropped", async () => {
      const dropped = await as(1).set(101, tip(1));
      await rpc("evm_setAutomine", true);
      let sent;
      await printed(async () => (sent = await as(1).set(1, tip(1))));
      expect(await statuses(dropped, sent)).to.deep.equal(["violated", undefined]);
      await as(1).set(2, tip(1, { nonce: dropped.nonce }));
      expect(await statuses(sent)).to.deep.equal(["passed"]);
    });

    it("fails the send, and does not make it, when a waiting one's once never ran", async () => {
      await credible.once({ adopter: world.counter, assertion: "Picky", fn: "customError" });
      await as(1).add(1, tip(2));
      await rpc("evm_setAutomine", true);
      expect((await rejection(as(2).add(10, tip(1)))).message).to.match(
        /was not made.*none of its functions ran/,
      );
      expect(await rpc("eth_pendingTransactions")).to.deep.equal([]);
      await as(2).add(10, tip(1));
      expect(await world.counter.value()).to.equal(10n);
    });

    it("still gives Hardhat's error for a send that reverts", async () => {
      await as(1).add(60, tip(3));
      await rpc("evm_setAutomine", true);
      await expect(as(2).refuse(tip(1))).to.be.revertedWithCustomError(world.counter, "Refused");
    });

    it("judges what spills over into further blocks", async () => {
      await helpers.setBlockGasLimit(210_000);
      const waiting = [await as(1).add(60, tip(2)), await as(2).add(60, tip(1))];
      await rpc("evm_setAutomine", true);
      await printed(() => as(3).add(1, tip(3)));
      expect(await statuses(...waiting)).to.deep.equal(["passed", "violated"]);
      expect(await world.counter.value()).to.equal(61n);
    });
  });
});
