// Runs on the network "signing", whose node does not have the plugin.
import { expect } from "chai";
import hre from "hardhat";
import { configVariable } from "hardhat/config";

import { guardedCounter, rejection } from "../test/support.js";

describe("over HTTP, with keys that Hardhat holds", () => {
  it("judges a send that names only its target and data", async () => {
    const { counter, credible, rpc } = await guardedCounter();
    const send = async (value) =>
      rpc("eth_sendTransaction", await counter.set.populateTransaction(value));
    await expect(send(101)).to.be.revertedWith("Too high");
    expect((await credible.verdict(await send(100))).status).to.equal("passed");
  });

  it("leaves a revert during the estimate as it is", async () => {
    const { counter, rpc } = await guardedCounter();
    const send = rpc("eth_sendTransaction", await counter.refuse.populateTransaction());
    await expect(send).to.be.revertedWithCustomError(counter, "Refused");
  });

  it("leaves the node's refusals as they are", async () => {
    const { rpc } = await guardedCounter();
    expect(await rejection(rpc("eth_noSuchMethod"))).to.include({
      name: "ProviderError",
      code: -32601,
    });
  });

  it("backtests a node that a configuration variable names", async () => {
    const { counter } = await guardedCounter();
    const { hash } = await (await counter.set(50)).wait();
    for (const rpcUrl of [configVariable("NODE_URL"), hre.config.networks.remote.url]) {
      const options = { rpcUrl, tx: hash, adopter: counter, assertion: "AtMost", args: [10] };
      const report = await hre.credible.backtest(options);
      expect(report.summary).to.include({ total: 1, assertionFailed: 1 });
    }
  });
});
