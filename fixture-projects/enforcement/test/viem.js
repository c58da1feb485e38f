const { viem, credible } = require("hardhat");
const { expect } = require("chai");
const { encodeFunctionData, getAddress, parseAbi } = require("viem");

const { rejection, printed } = require("./support");

const SET_ONE = encodeFunctionData({ abi: parseAbi(["function set(uint256)"]), args: [1n] });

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

  it("takes a wallet client wherever an address goes", async () => {
    const [, wallet, other] = await viem.getWalletClients();
    const seen = [];
    const check = async ({ post, tx }) => void seen.push(tx.from, await post.balance(other));
    await credible.register({ adopter: counter, check });
    await credible.simulate({ from: wallet, to: counter, data: SET_ONE });

    const balance = await (await viem.getPublicClient()).getBalance(other.account);
    expect(seen).to.deep.equal([getAddress(wallet.account.address), balance]);
  });

  it("simulates a request for writeContract or deployContract", async () => {
    const statusOf = async (request) => (await credible.simulate(request)).status;
    expect(await statusOf((await counter.simulate.set([100n])).request)).to.equal("passed");
    expect(await statusOf((await counter.simulate.set([101n])).request)).to.equal("violated");

    // This creation code reverts if the word after it is 0.
    const bytecode = "0x60206013600039600051601157600080fd5b00";
    const abi = parseAbi(["constructor(bool)"]);
    expect(await statusOf({ abi, bytecode, args: [true] })).to.equal("skipped");
    expect(await statusOf({ abi, bytecode, args: [false] })).to.equal("reverted");
  });

  it("warns when it is handed what holds a request, and not for the request", async () => {
    const simulation = await counter.simulate.set([101n]);
    expect((await credible.simulate(simulation.request)).warnings).to.deep.equal([]);
    await printed(async () => {
      expect((await credible.simulate(simulation)).warnings.join()).to.include("field 'request'");
    });
  });

  it("refuses a request that names no one call", async () => {
    const abi = parseAbi(["function set(uint256)", "function set(uint8)"]);
    const request = { address: counter.address, abi, functionName: "set", args: [256n] };
    expect((await credible.simulate(request)).status).to.equal("violated");
    for (const [change, message] of [
      [{ args: [1n] }, /fit set\(uint256\) and set\(uint8\)/],
      [{ args: [] }, /do not fit set\(uint256\): it takes 1, not 0/],
      [{ functionName: "sett" }, /no function 'sett'\. Did you mean set\?/],
      [{ address: undefined }, /needs an address/],
      [{ abi: undefined }, /abi must be an array/],
    ])
      expect((await rejection(credible.simulate({ ...request, ...change }))).message).to.match(
        message,
      );
  });

  it("builds a batch from its contracts, accounts and wallet clients", async () => {
    const [payer, payee] = await viem.getWalletClients();
    const batchTo = (value) =>
      credible
        .batch({ from: payer })
        .send(counter, "set", [value])
        .assert(counter, "value", [], { eq: 7n })
        .assertNoCode(payee.account);
    expect((await batchTo(7n).simulate()).ok).to.equal(true);
    expect((await batchTo(8n).simulate()).ok).to.equal(false);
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
