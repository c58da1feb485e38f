// Needs the config's assertion: at most 7 on the first contract that the first account deploys.
const { ethers, credible, rpc, expect } = require("../../host");
const { printed, until } = require("../test/support");

describe("with an assertion and interval mining in the config", () => {
  const deploy = async () => (await ethers.deployContract("Counter")).waitForDeployment();

  async function isEnforced(counter) {
    const sent = [
      await counter.set(7, { gasLimit: 100_000 }),
      await counter.set(8, { gasLimit: 100_000 }),
    ];
    await until(() => credible.verdict(sent[1]));
    await until(() => credible.verdict(sent[0]));
    expect((await credible.verdict(sent[1])).status).to.equal("violated");
    expect(await counter.value()).to.equal(7n);
  }

  it("enforces it from the start, and after a revert to before it was loaded", async () => {
    const snapshot = await rpc("evm_snapshot");
    await printed(async () => {
      await isEnforced(await deploy());
      await rpc("evm_revert", snapshot);
      await isEnforced(await deploy());
    });
  });

  it("keeps only it over hardhat_reset", async () => {
    await credible.clear();
    await printed(async () => {
      await credible.register({ adopter: ethers.ZeroAddress, assertion: "Picky" });
      await rpc("hardhat_reset");
      await isEnforced(await deploy());
    });
    expect((await credible.list()).map(({ label }) => label)).to.deep.equal(["AtMost"]);
  });
});
