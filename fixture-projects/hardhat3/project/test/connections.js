import { setTimeout } from "node:timers/promises";

import { expect } from "chai";
import hre, { network } from "hardhat";
import { AssertionViolationError, CredibleError } from "hardhat-credible/hardhat3";

import { guardedCounter, rejection } from "./support.js";

describe("a connection", () => {
  it("has registrations, a mode and listeners of its own", async () => {
    const guarded = await guardedCounter();
    const other = await network.create();
    const heard = [];
    other.credible.on("verdict", (verdict) => heard.push(verdict));
    await other.credible.setMode("warn");
    const twin = await other.ethers.deployContract("Counter");

    await twin.set(101);
    expect(twin.target).to.equal(guarded.counter.target);
    expect(await rejection(guarded.counter.set(101))).to.be.instanceOf(AssertionViolationError);
    expect([await other.credible.list(), heard]).to.deep.equal([[], []]);
  });

  it("rejects a send with the plugin's own class of error", async () => {
    const { counter, credible } = await guardedCounter();
    await credible.once({ adopter: counter, assertion: "SameBlock" });
    expect(await rejection(counter.set(1))).to.be.instanceOf(CredibleError);
  });

  it("gets its registrations back from loadFixture", async () => {
    const { ethers, credible, networkHelpers } = await network.create();
    async function deploy() {
      const counter = await ethers.deployContract("Counter");
      await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
      return counter;
    }
    await networkHelpers.loadFixture(deploy);
    await credible.clear();
    const counter = await networkHelpers.loadFixture(deploy);
    await expect(counter.set(101)).to.be.revertedWith("Too high");
  });

  it("judges by the settings that override its network's", async () => {
    const { counter, rpc, credible } = await guardedCounter({
      override: { hardfork: "cancun", chainId: 77, throwOnTransactionFailures: false },
    });
    // CLZ came with Osaka.
    const hash = await rpc("eth_sendTransaction", { data: "0x60011e", gas: "0x100000" });
    expect((await credible.verdict(hash)).status).to.equal("reverted");
    await expect(counter.set(101)).to.be.revertedWith("Too high");
  });

  it("vets the blocks of interval mining, and stops mining when it is closed", async () => {
    const { connection, counter, rpc } = await guardedCounter({
      override: { mining: { auto: true, interval: 20 }, allowBlocksWithSameTimestamp: true },
    });
    await rpc("evm_setAutomine", false);
    const { log, error } = console;
    const errors = [];
    Object.assign(console, { log: () => {}, error: (line) => errors.push(line) });
    try {
      await counter.set(101, { gasLimit: 100_000 });
      while ((await rpc("eth_pendingTransactions")).length > 0) await setTimeout(10);
      expect(await counter.value()).to.equal(0n);
      await connection.close();
      await connection.close();
      await setTimeout(100);
    } finally {
      Object.assign(console, { log, error });
    }
    expect(errors).to.deep.equal([]);
  });

  it("refuses to judge an OP chain, which it otherwise leaves alone", async () => {
    const { ethers, credible } = await network.create({ chainType: "op" });
    const counter = await ethers.deployContract("Counter");
    const options = { adopter: counter, assertion: "AtMost", args: [100] };
    expect((await rejection(credible.register(options))).message).to.include('chainType "op"');
    await counter.set(101);
  });

  it("refuses to judge a hardfork that the engine does not know", async () => {
    const error = await rejection(guardedCounter({ override: { hardfork: "amsterdam" } }));
    expect(error.message).to.include('cannot be judged under the hardfork "amsterdam"');
  });

  it("passes nothing on for a client that imitates the plugin's own requests", async () => {
    const { counter, rpc } = await guardedCounter();
    const params = [await counter.set.populateTransaction(101)];
    const error = await rejection(
      rpc("credible_passOn", { method: "eth_sendTransaction", params }),
    );
    expect(error.message).to.include("There is no method");
  });
});

describe("a server from network.createServer", () => {
  it("says in words what is wrong with a request to the plugin", async () => {
    const server = await network.createServer(undefined, "127.0.0.1", 0);
    const { port } = await server.listen();
    try {
      const request = { jsonrpc: "2.0", id: 1, method: "credible_setMode", params: ["block"] };
      const options = { method: "POST", body: JSON.stringify(request) };
      const { error } = await (await fetch(`http://127.0.0.1:${port}`, options)).json();
      expect(error.message).to.include("Invalid parameters");
    } finally {
      await server.close();
    }
  });
});

describe("hre.credible", () => {
  it("says what to call in place of a method that needs a connection", async () => {
    const error = await rejection(hre.credible.register({}));
    expect(error).to.be.instanceOf(CredibleError);
    expect(error.message).to.include("Call connection.credible.register instead");
    expect(() => hre.credible.on("verdict", () => {})).to.throw("connection.credible.on");
  });

  it("simulates a batch on the shared connection", async () => {
    const batch = hre.credible.batch({ from: `0x${"11".repeat(20)}` });
    await (await network.getOrCreate()).networkHelpers.mine(40);
    const { ok, blockNumber } = await batch.assertBlockNumber({ gte: 40 }).simulate();
    expect([ok, blockNumber]).to.deep.equal([true, 41n]);
  });

  it("fuzzes the connection that the set-up registers on", async () => {
    const setup = async () => {
      const { counter } = await guardedCounter();
      await network.create();
      return { targets: [counter], senders: [counter.runner] };
    };
    expect((await hre.credible.fuzz({ setup, seed: 1 })).status).to.equal("violated");
  });
});

describe("connection.credible", () => {
  it("backtests that connection's history, whichever was opened last", async () => {
    const { counter, credible } = await guardedCounter();
    await counter.set(1);
    await counter.set(50);
    await guardedCounter();
    const { summary } = await credible.backtest({
      ...{ adopter: counter, assertion: "AtMost", args: [10] },
      ...{ fromBlock: 2, toBlock: "latest" },
    });
    expect(summary).to.include({ total: 2, success: 1, assertionFailed: 1 });
  });
});
