// Runs against a node in another process that does not have the plugin.
const { ethers, credible, rpc, expect } = require("../../host");
const { withGuardedCounter, rejection, printed, fundedWallet } = require("../test/support");

describe("on a remote network", () => {
  const world = withGuardedCounter();
  const nonce = () => rpc("eth_getTransactionCount", world.signers[0].address, "pending");

  it("stops a violation before it is broadcast, and lets honest use through", async () => {
    const before = await nonce();
    await expect(world.counter.set(101)).to.be.revertedWith("Too high");
    expect(await nonce()).to.equal(before);
    const sent = await world.counter.set(100);
    await sent.wait();
    expect(await credible.verdict(sent)).to.deep.include({ status: "passed", warnings: [] });
  });

  it("judges what a wallet signs", async () => {
    await expect(world.counter.connect(await fundedWallet()).set(101)).to.be.revertedWith(
      "Too high",
    );
  });

  it("drops without broadcasting", async () => {
    await credible.setMode("drop");
    const before = await nonce();
    await printed(async () =>
      expect((await credible.verdict(await world.counter.set(101))).status).to.equal("violated"),
    );
    expect(await nonce()).to.equal(before);
  });

  it("judges after this process's earlier transactions that are not mined yet", async () => {
    await rpc("evm_setAutomine", false);
    await world.counter.add(60);
    await expect(world.counter.add(60)).to.be.revertedWith("Too high");
    await rpc("evm_mine");
  });

  it("judges after another account's send that is not mined yet, and warns until it is", async () => {
    const warningsOf = async (sending) => (await credible.verdict(await sending)).warnings;
    const other = world.counter.connect(world.signers[1]);
    await rpc("evm_setAutomine", false);
    await world.counter.add(60);
    await printed(async () => {
      await expect(other.add(60)).to.be.revertedWith("Too high");
      expect((await warningsOf(other.add(1)))[0]).to.include("from other accounts are not mined");
    });
    await rpc("evm_mine");
    expect(await warningsOf(other.add(1))).to.deep.equal([]);
    await rpc("evm_mine");
  });

  it("warns when the receipt is not what was judged", async () => {
    await rpc("evm_setAutomine", false);
    const sent = await world.counter.add(1, { gasLimit: 100_000 });
    await rpc("hardhat_setStorageAt", world.counter.target, "0x0", ethers.toBeHex(500, 32));
    await rpc("evm_mine");
    expect(await printed(() => sent.wait())).to.include("did not run as it was judged");
  });

  it("refuses a way of sending that it cannot judge", async () => {
    const fields = {
      ...(await world.counter.set.populateTransaction(101)),
      from: world.signers[0].address,
    };
    expect((await rejection(rpc("eth_sendUnsignedTransaction", fields))).message).to.include(
      "nothing was broadcast",
    );
  });

  it("restores registrations with the node's snapshots", async () => {
    const snapshot = await rpc("evm_snapshot");
    await credible.clear();
    await rpc("evm_revert", snapshot);
    await expect(world.counter.set(101)).to.be.revertedWith("Too high");
  });
});
