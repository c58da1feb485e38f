const { ethers, credible, rpc, expect } = require("../../host");
const { withGuardedCounter, rejection, printed, fundedWallet } = require("./support");

describe("modes", () => {
  const world = withGuardedCounter();

  it("refuses an unknown one", async () => {
    expect((await rejection(credible.setMode("Drop"))).message).to.include(
      "one of 'revert', 'drop', 'warn'",
    );
  });

  describe("drop", () => {
    beforeEach(() => credible.setMode("drop"));

    const senders = {
      "the node's account": async () => world.signers[0],
      "a wallet": fundedWallet,
    };
    const types = { legacy: { gasPrice: 10n ** 10n }, "EIP-1559": {} };
    for (const [who, sender] of Object.entries(senders)) {
      for (const [type, fields] of Object.entries(types)) {
        it(`gives ${who} a hash for a ${type} transaction, and never a receipt`, async () => {
          const counter = world.counter.connect(await sender());
          let dropped;
          const output = await printed(async () => (dropped = await counter.set(101, fields)));

          expect(output).to.include(`Dropped transaction ${dropped.hash}`).and.include("Too high");
          expect((await credible.verdict(dropped.hash)).runs[0].reason).to.equal("Too high");
          expect((await counter.set(1)).nonce).to.equal(dropped.nonce);
          expect(await rpc("eth_getTransactionReceipt", dropped.hash)).to.equal(null);
          expect(await counter.value()).to.equal(1n);
        });
      }
    }

    it("gives two senders of the same transaction different hashes", async () => {
      const hashes = new Set();
      await printed(async () => {
        for (const signer of world.signers.slice(5, 7))
          hashes.add((await world.counter.connect(signer).set(101)).hash);
      });
      expect(hashes.size).to.equal(2);
    });

    it("mines a dropped transaction that is sent again once it is harmless", async () => {
      const wallet = await fundedWallet();
      const raw = await wallet.signTransaction(
        await wallet.populateTransaction(await world.counter.add.populateTransaction(60)),
      );
      await world.counter.set(60);
      await printed(() => rpc("eth_sendRawTransaction", raw));
      await world.counter.set(1);
      const hash = await rpc("eth_sendRawTransaction", raw);
      expect(hash).to.equal(ethers.keccak256(raw));
      expect((await credible.verdict(hash)).status).to.equal("passed");
      expect((await rpc("eth_getTransactionByHash", hash)).blockNumber).to.equal(
        await rpc("eth_blockNumber"),
      );
    });
  });

  it("warn mines the transaction, and records and prints its verdict", async () => {
    await credible.setMode("warn");
    expect(await printed(() => world.counter.set(101)))
      .to.include("is mined, but violates")
      .and.include("Too high");
    expect(await world.counter.value()).to.equal(101n);
    expect((await credible.lastVerdict()).status).to.equal("violated");
  });
});
