const { ethers, credible, helpers, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { printed, rejection } = require("./support");

describe("what is live", () => {
  isolateTests();

  let oracle, adopter, code, id;

  beforeEach(async () => {
    oracle = await ethers.deployContract("StateOracle");
    adopter = await ethers.deployContract("Counter");
    code = (await (await ethers.getContractFactory("AtMost")).getDeployTransaction(100)).data;
    id = ethers.keccak256(code);
  });

  async function registerLive(more) {
    let result;
    const output = await printed(
      async () => (result = await credible.registerLive({ adopter, oracle, ...more })),
    );
    return { ...result, output };
  }

  it("is registered from its activation block on, and until its deactivation block", async () => {
    const liveNext = async () => {
      const { registrations } = await registerLive();
      await credible.clear();
      await helpers.mine();
      return registrations.length;
    };
    await oracle.add(adopter, id, code);
    expect([await liveNext(), await liveNext(), await liveNext()]).to.deep.equal([0, 0, 1]);
    await oracle.remove(adopter, id, false);
    expect([await liveNext(), await liveNext(), await liveNext()]).to.deep.equal([1, 1, 0]);
  });

  it("guards with the published bytes, and only their own adopter", async () => {
    await oracle.add(adopter, id, code);
    await oracle.add(oracle, ethers.id("another adopter's"), "0x");
    await helpers.mine(3);
    const { registrations, notChecked } = await registerLive();
    expect([registrations.map(({ label }) => label), notChecked]).to.deep.equal([["AtMost"], []]);
    await expect(adopter.set(101)).to.be.revertedWith("Too high");
  });

  it("never runs bytes that do not hash to their id, and reports what it cannot check", async () => {
    const [forged, first, removed] = ["forged", "first", "removed"].map((name) => ethers.id(name));
    await oracle.add(adopter, forged, code);
    await oracle.add(adopter, first, "0x");
    await oracle.add(adopter, removed, "0x");
    await oracle.remove(adopter, removed, true);
    await helpers.mine(3);
    const { registrations, notChecked, output } = await registerLive();
    expect([registrations, notChecked]).to.deep.equal([[], [forged, first]]);
    expect(output).to.include(`${forged} is not checked`);
  });

  it("is refused when the events that were read are not all", async () => {
    const { blockNumber } = await (await oracle.add(adopter, id, code)).wait();
    await helpers.mine(9);
    const { message } = await rejection(registerLive({ fromBlock: blockNumber + 1 }));
    expect(message).to.include("do not add up to the 1 that it counts");
  });

  it("is refused for an address that is no oracle, and on a chain without a known one", async () => {
    expect((await rejection(registerLive({ oracle: ethers.ZeroAddress }))).message).to.include(
      "is no State Oracle",
    );
    expect((await rejection(registerLive({ oracle: undefined }))).message).to.include(
      "no State Oracle on chain 31337",
    );
  });

  it("judges each block of a backtest by what was active in it", async () => {
    const fromBlock = await ethers.provider.getBlockNumber();
    const violate = async (times) => {
      for (let sent = 0; sent < times; sent++) await adopter.set(101);
    };
    await oracle.add(adopter, id, code);
    await violate(4);
    await oracle.remove(adopter, id, false);
    await violate(3);
    await oracle.add(adopter, id, code);
    await oracle.add(adopter, ethers.id("elsewhere"), "0x");
    await violate(3);

    let report;
    const options = {
      live: { adopter, oracle },
      fromBlock: fromBlock + 1,
      toBlock: "latest",
      cache: false,
    };
    await printed(async () => (report = await credible.backtest(options)));
    const failed = report.transactions.map(({ result }) => Number(result === "assertionFailed"));
    expect(failed.join("")).to.equal("0011" + "110" + "011");
    expect(report.warnings.join()).to.include(`${ethers.id("elsewhere")} is not checked`);
  });
});
