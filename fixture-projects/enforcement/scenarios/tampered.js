// Runs under hardhat.tampered.js, where a plugin beneath ours can be made to misbehave.
const { ethers, credible, rpc, expect } = require("../../host");
const { withGuardedCounter, rejection } = require("../test/support");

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
