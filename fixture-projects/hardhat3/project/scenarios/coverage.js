// Runs under --coverage, on the contracts of the enforcement fixture and Relay.sol.
import { expect } from "chai";

import { guardedCounter } from "../test/support.js";

describe("with instrumented contracts", () => {
  it("judges as it does without", async () => {
    const { counter, credible } = await guardedCounter();
    await expect(counter.set(101)).to.be.revertedWith("Too high");
    expect((await credible.verdict(await counter.set(100))).status).to.equal("passed");
  });

  it("keeps a call's return data from one statement to the next, as Hardhat does", async () => {
    const { ethers, counter } = await guardedCounter();
    const relay = await ethers.deployContract("Relay");
    await counter.set(69);
    await expect(relay.addSizeOfValue(counter)).to.be.revertedWith("Too high");
  });

  it("judges a contract beyond the size limit, which coverage lifts", async () => {
    const { credible, rpc } = await guardedCounter();
    const hash = await rpc("eth_sendTransaction", { data: "0x6170005ff3" });
    expect((await credible.verdict(hash)).status).to.equal("skipped");
  });
});
