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

  it("undoes a block whose receipt differs from what was judged", async () => {
    await world.counter.set(1);
    globalThis.tamper = changeSlotBefore("eth_sendTransaction");
    expect((await rejection(world.counter.add(1))).message).to.match(
      /cannot be trusted: its log 0 was different.*The block was undone/,
    );
    expect(await credible.lastVerdict()).to.equal(undefined);
    expect(await world.counter.value()).to.equal(1n);
  });

  describe("beneath the hook, between two sends", () => {
    let beneath;

    beforeEach(async () => {
      globalThis.tamper = (_request, provider) => void (beneath = provider);
      await world.counter.set(1);
    });

    const write = () =>
      beneath.request({
        method: "hardhat_setStorageAt",
        params: [world.counter.target, "0x0", ethers.toBeHex(500, 32)],
      });

    it("a write is seen", async () => {
      await write();
      await expect(world.counter.add(0)).to.be.revertedWith("Too high");
    });

    for (const count of [1, 6]) {
      it(`a write is seen after ${count} sends that were not executed`, async () => {
        await write();
        for (let sent = 0; sent < count; sent++)
          await world.signers[0].sendTransaction({ to: world.signers[1], value: 1 });
        await expect(world.counter.add(0)).to.be.revertedWith("Too high");
      });
    }

    const NEXT = {
      "judged send": () => rejection(world.counter.add(0)),
      "plain transfer": () => world.signers[0].sendTransaction({ to: world.signers[1], value: 1 }),
      "mining call": () => rpc("evm_mine"),
      "question for a verdict": () => credible.lastVerdict(),
    };
    for (const [at, [name, next]] of Object.entries(NEXT).entries()) {
      it(`a block with a transaction is noticed by the next ${name}`, async () => {
        // A warning is printed once, so each of these mines a block of another number.
        await rpc("hardhat_mine", ethers.toQuantity(10 * at + 1));
        const { to, data } = await world.counter.set.populateTransaction(500);
        const params = [{ from: world.signers[2].address, to, data }];
        await beneath.request({ method: "eth_sendTransaction", params });
        const warning = `Block ${await ethers.provider.getBlockNumber()} was mined past the hook, so 1 transaction went unjudged`;
        expect(await printed(next)).to.include(warning);
        if (at > 1) await world.counter.set(1);
        expect((await credible.lastVerdict()).warnings.join()).to.include(warning);
      });
    }

    it("an empty block is no cause for a warning", async () => {
      await beneath.request({ method: "evm_mine", params: [] });
      expect((await credible.verdict(await world.counter.set(2))).warnings).to.deep.equal([]);
    });
  });

  it("undoes a transaction that failed when judged, so that nothing ran, and succeeded when mined", async () => {
    const overflowing = ethers.toBeHex(ethers.MaxUint256);
    await rpc("hardhat_setStorageAt", world.counter.target, "0x0", overflowing);
    globalThis.tamper = changeSlotBefore("eth_sendTransaction");
    const { message } = await rejection(world.counter.add(1, { gasLimit: 100_000 }));
    expect(message).to.match(/failed when judged but succeeded when mined.*The block was undone/);
    expect(await world.counter.value()).to.equal(ethers.MaxUint256);
  });

  it("undoes a block of waiting transactions that differs from what was judged", async () => {
    await rpc("evm_setAutomine", false);
    await world.counter.add(1);
    globalThis.tamper = changeSlotBefore("evm_mine");
    expect((await rejection(rpc("evm_mine"))).message).to.match(
      /cannot be trusted: it used \d+ gas when judged.*The block was undone/,
    );
    expect(await world.counter.value()).to.equal(0n);
  });
});
