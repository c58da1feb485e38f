// Needs FORK_URL: a chain on which COUNTER holds 90.
const { ethers, credible, rpc, expect } = require("../../host");

describe("on a forked network", () => {
  it("judges on the remote state, in the block that is mined", async () => {
    const counter = await ethers.getContractAt("Counter", process.env.COUNTER);
    const fork = () => rpc("hardhat_reset", { forking: { jsonRpcUrl: process.env.FORK_URL } });
    for (let round = 0; round < 3; round++) {
      await fork();
      await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
      await counter.add(1);
    }

    await fork();
    const limit = await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
    await expect(counter.add(11)).to.be.revertedWith("Too high");
    await counter.add(10);

    await limit.remove();
    await credible.register({ adopter: counter, assertion: "SameBlock" });
    expect((await credible.verdict(await counter.witness())).status).to.equal("passed");
  });
});
