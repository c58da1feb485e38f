// Runs through a proxy that leads to a fresh node from `proxy_restart` on.
const { ethers, credible, rpc, expect } = require("../../host");
const { rejection } = require("../test/support");

describe("a script whose node is restarted", () => {
  it("sends nothing until it registers again, and brings its config along", async () => {
    const guard = async (adopter) => credible.register({ adopter, assertion: "Picky" });
    const old = await ethers.deployContract("Counter");
    await guard(old);
    await rpc("proxy_restart");

    expect((await rejection(old.set(13))).message).to.include("The node was restarted");
    expect(await rpc("eth_blockNumber")).to.equal("0x0");

    await guard(old);
    const counter = await ethers.deployContract("Counter");
    expect((await rejection(counter.set(101))).message).to.include("Too high");
  });
});
