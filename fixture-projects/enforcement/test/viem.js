const { viem, credible } = require("hardhat");
const { expect } = require("chai");

const { rejection, printed } = require("./support");

describe("with viem", () => {
  let counter;

  beforeEach(async () => {
    counter = await viem.deployContract("Counter");
    await credible.register({ adopter: counter, assertion: "AtMost", args: [100n] });
  });

  afterEach(async () => {
    await credible.clear();
    await credible.setMode("revert");
  });

  it("decodes a violation as a revert", async () => {
    await counter.write.set([100n]);
    const error = await rejection(counter.write.set([101n]));
    expect(error.walk(({ name }) => name === "ContractFunctionRevertedError").reason).to.equal(
      "Too high",
    );
  });

  it("resolves a dropped send, and leaves its nonce free", async () => {
    await credible.setMode("drop");
    const client = await viem.getPublicClient();
    let hash;
    await printed(async () => (hash = await counter.write.set([101n])));
    const next = await counter.write.set([1n]);

    expect((await credible.verdict(hash)).status).to.equal("violated");
    expect((await client.getTransaction({ hash })).nonce).to.equal(
      (await client.getTransaction({ hash: next })).nonce,
    );
    expect((await rejection(client.getTransactionReceipt({ hash }))).name).to.equal(
      "TransactionReceiptNotFoundError",
    );
  });
});
