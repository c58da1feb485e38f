const { ethers, credible, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { rejection } = require("../test/support");

describe("a target", () => {
  isolateTests();

  const guarded = async (assertion) => {
    const adopter = await ethers.deployContract("Counter");
    await credible.register({ adopter, assertion });
    return adopter;
  };

  it("allows a run 3,000,000 gas", async () => {
    const { runs } = await credible.verdict(await (await guarded("Picky")).set(17));
    expect(runs.at(-1).gasUsed).to.be.above(300_000n);
    expect(runs.at(-1).gasLimit).to.equal(3_000_000n);
  });

  it("is strict", async () => {
    const counter = await guarded("Twice");
    expect((await rejection(counter.set(1))).message).to.include("Precompile selector");
  });

  it("takes the Reshiram spec on Ethereum alone", async () => {
    const registering = guarded("OnReshiram");
    if (process.env.TARGET === "ethereum") await registering;
    else expect((await rejection(registering)).message).to.include("takes only Legacy assertions");
  });
});
