const { ethers, credible, rpc, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { made, rejection } = require("./support");

describe("every", () => {
  isolateTests();

  const atMost100 = (every = "Counter") =>
    credible.register({ every, assertion: "AtMost", args: [100] });
  const instances = async () => (await credible.list())[0].instances;

  async function expectGuarded(counter) {
    await expect(counter.set(101)).to.be.revertedWith("Too high");
    const { status, runs } = await credible.verdict(await counter.set(100));
    expect([status, runs.length, runs[0].adopter]).to.deep.equal(["passed", 1, counter.target]);
  }

  for (const when of ["before", "after"]) {
    it(`guards contracts, clones and proxies that were made ${when} it`, async () => {
      if (when === "after") await atMost100();
      const counter = await ethers.deployContract("Counter");
      const beacon = await made("beacon", counter);
      const all = [
        counter,
        await made("create"),
        await made("clone", counter),
        await made("proxy", counter),
        await made("beaconProxy", beacon),
      ];
      if (when === "before") await atMost100();
      for (const instance of all) await expectGuarded(instance);
      expect(await instances()).to.have.members(all.map(({ target }) => target));
      expect((await credible.lastVerdict()).warnings).to.deep.equal([]);
    });
  }

  it("lists earlier instances that no transaction has called", async () => {
    const all = [await ethers.deployContract("Counter"), await made("create")];
    expect((await atMost100()).instances).to.have.members(all.map(({ target }) => target));
  });

  it("knows code with immutables and linked libraries, among a list of names", async () => {
    await atMost100(["Router", "LinkedCounter"]);
    const libraries = { Doubling: (await ethers.deployContract("Doubling")).target };
    const linked = await ethers.deployContract("LinkedCounter", [7], { libraries });
    await expect(linked.setTwice(47)).to.be.revertedWith("Too high");
    await linked.setTwice(46);
    const other = await ethers.deployContract("Counter");
    expect((await credible.verdict(await other.set(101))).status).to.equal("skipped");
  });

  it("applies from the transaction after the creation", async () => {
    await atMost100();
    const counter = await made("createAndSet", 500);
    expect(await counter.value()).to.equal(500n);
    await expect(counter.add(0)).to.be.revertedWith("Too high");
  });

  it('gives each instance its own address for "$adopter"', async () => {
    await credible.register({ every: "Counter", assertion: "BuiltFor", args: ["$adopter"] });
    const [high, low] = [await made("createAndSet", 500), await made("create")];
    await expectGuarded(low);
    await expect(high.add(0)).to.be.revertedWith("Too high");
  });

  it("keeps guarding a proxy whose logic is replaced", async () => {
    const beacon = await made("beacon", await ethers.deployContract("Counter"));
    const proxy = await made("beaconProxy", beacon);
    await atMost100();
    await proxy.set(1);
    await beacon.upgradeTo(await ethers.deployContract("NamespacedCounter"));
    await expectGuarded(proxy);
  });

  it("rolls its instances back with the chain", async () => {
    await atMost100();
    const snapshot = await rpc("evm_snapshot");
    const counter = await ethers.deployContract("Counter");
    expect(await instances()).to.deep.equal([counter.target]);
    await rpc("evm_revert", snapshot);
    expect(await instances()).to.deep.equal([]);
    const other = await ethers.deployContract("NamespacedCounter");
    expect(other.target).to.equal(counter.target);
    expect((await credible.verdict(await other.set(101))).status).to.equal("skipped");
  });

  it("guards an instance that the same block created", async () => {
    await atMost100();
    await rpc("evm_setAutomine", false);
    try {
      const counter = await ethers.deployContract("Counter", { gasLimit: 1_000_000 });
      const { hash } = await counter.set(101, { gasLimit: 100_000 });
      await rpc("evm_mine");
      expect((await credible.verdict(hash)).status).to.equal("violated");
      expect(await counter.value()).to.equal(0n);
    } finally {
      await rpc("evm_setAutomine", true);
    }
  });

  it("is taken out of force by remove", async () => {
    const registration = await atMost100();
    const counter = await ethers.deployContract("Counter");
    await registration.remove();
    await counter.set(101);
    expect(await credible.list()).to.deep.equal([]);
  });

  it("refuses a name that is unknown or has no code, an adopter beside it, and once", async () => {
    const refusal = async (promise) => (await rejection(promise)).message;
    expect(await refusal(atMost100("Countre"))).to.include("Did you mean Counter?");
    expect(await refusal(atMost100("OnCounter"))).to.include("abstract or an interface");
    expect(await refusal(atMost100([]))).to.include("options.every must be");
    const options = { every: "Counter", assertion: "AtMost", args: [1] };
    expect(await refusal(credible.once(options))).to.include("once takes one adopter");
    expect(
      await refusal(credible.register({ ...options, adopter: ethers.ZeroAddress })),
    ).to.include("both adopter and every");
  });

  describe("with a check", () => {
    it("keeps a history for each instance, and knows the contract's functions", async () => {
      await credible.register({
        every: "Counter",
        triggers: [{ type: "call", fn: "set" }],
        check: ({ history }) => history.length === 0,
      });
      const [first, second] = [await made("create"), await made("create")];
      await first.set(1);
      await second.set(1);
      await expect(first.set(2)).to.be.revertedWith("The check returned false");
    });

    it("sees a token reach an instance that nothing has called", async () => {
      const [sender] = await ethers.getSigners();
      const token = await ethers.deployContract("Wrapped");
      await token.depositTo(sender, { value: 5 });
      const clone = await made("clone", await ethers.deployContract("Counter"));
      const triggers = [{ type: "erc20Change", token }];
      const { instances } = await credible.register({
        every: "Counter",
        triggers,
        check: () => false,
      });
      expect(instances).to.not.include(clone.target);
      await expect(token.transfer(clone, 5)).to.be.revertedWith("The check returned false");
    });
  });
});
