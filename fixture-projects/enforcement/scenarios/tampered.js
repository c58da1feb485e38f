// Runs under hardhat.tampered.js, where a plugin beneath ours can be made to misbehave.
const { ethers, credible, rpc, helpers, expect } = require("../../host");
const { withGuardedCounter, rejection, printed } = require("../test/support");

describe("when the network misbehaves", () => {
  const world = withGuardedCounter();

  afterEach(() => delete globalThis.tamper);

  it("sends nothing if the state cannot be read", async () => {
    globalThis.tamper = ({ method }) => {
      if (method === "eth_getStorageAt") throw new Error("the fork's node is down");
    };
    const block = await rpc("eth_blockNumber");
    expect((await rejection(world.counter.set(1))).message).to.include("the fork's node is down");
    expect(await rpc("eth_blockNumber")).to.equal(block);
  });

  it("sends nothing if only the assertion's read fails", async () => {
    const watched = `0x${"34".repeat(20)}`;
    await credible.register({ adopter: world.counter, assertion: "Observer", args: [watched] });
    await credible.setMode("warn");
    globalThis.tamper = ({ params }) => {
      if (params?.[0] === watched) throw new Error("the fork's node is down");
    };
    expect((await rejection(world.counter.set(1))).message).to.include("the fork's node is down");
    expect(await world.counter.value()).to.equal(0n);
  });

  describe("and its clock jumps between judging and mining, the block has the time that was read", () => {
    beforeEach(() => {
      globalThis.tamper = ({ method }, provider) =>
        method === "eth_sendTransaction" &&
        provider.request({ method: "evm_increaseTime", params: [100_000] });
    });

    it("by an assertion alone", async () => {
      await credible.register({ adopter: world.counter, assertion: "TellsTime" });
      await credible.setMode("warn");
      await printed(() => world.counter.set(1));
      const { runs } = await credible.lastVerdict();
      expect(runs.at(-1).reason).to.include(`Time(${await helpers.time.latest()})`);
    });

    it("by a check alone", async () => {
      let seen;
      await credible.register({
        adopter: world.counter,
        check: ({ block }) => void (seen = block.timestamp),
      });
      await world.counter.set(1);
      expect(seen).to.equal(await helpers.time.latest());
    });

    it("by the transaction alone", async () => {
      // Creation code that logs TIMESTAMP.
      const sent = await world.signers[0].sendTransaction({ data: "0x425f5260205fa0" });
      expect(Number((await sent.wait()).logs[0].data)).to.equal(await helpers.time.latest());
    });
  });

  const changeSlotBefore =
    (mining) =>
    async ({ method }, provider) => {
      if (method !== mining) return;
      await provider.request({
        method: "hardhat_setStorageAt",
        params: [world.counter.target, "0x0", ethers.toBeHex(500, 32)],
      });
    };

  it("is loud about a receipt that differs from what was judged", async () => {
    await world.counter.set(1);
    globalThis.tamper = changeSlotBefore("eth_sendTransaction");
    expect((await rejection(world.counter.add(1))).message).to.match(
      /cannot be trusted: its log 0 was different/,
    );
    expect(await credible.lastVerdict()).to.equal(undefined);
    delete globalThis.tamper;
    await expect(world.counter.add(0), "the cached state is given up").to.be.revertedWith(
      "Too high",
    );
  });

  it("undoes a transaction that failed when judged, so that nothing ran, and succeeded when mined", async () => {
    const overflowing = ethers.toBeHex(ethers.MaxUint256);
    await rpc("hardhat_setStorageAt", world.counter.target, "0x0", overflowing);
    globalThis.tamper = changeSlotBefore("eth_sendTransaction");
    const { message } = await rejection(world.counter.add(1, { gasLimit: 100_000 }));
    expect(message).to.match(/failed when judged but succeeded when mined.*The block was undone/);
    expect(await world.counter.value()).to.equal(ethers.MaxUint256);
  });

  it("is loud about a block that differs from what was vetted", async () => {
    await rpc("evm_setAutomine", false);
    await world.counter.add(1);
    globalThis.tamper = changeSlotBefore("evm_mine");
    expect((await rejection(rpc("evm_mine"))).message).to.match(
      /cannot be trusted: it used \d+ gas when judged/,
    );
  });
});
