const { ethers, credible, rpc, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { printed, rejection } = require("./support");

const safeArtifact = (file) =>
  require(
    `@safe-global/safe-contracts/build/artifacts/contracts/${file}.sol/${file.split("/").pop()}.json`,
  );

const REGISTRY = [
  "function lastCredibleBlock() view returns (uint256)",
  "function isCredibleBlock() view returns (bool)",
  "function isCredibleBlock(uint256) view returns (bool)",
];

describe("builders", () => {
  isolateTests();

  // Estimating gas is free of charge, and so passes every guard.
  const PAID = { gasLimit: 500_000 };
  let registry, counter;

  beforeEach(async () => {
    registry = await credible.registry();
    counter = await ethers.deployContract("GuardedCounter", [registry]);
    await credible.register({ adopter: counter, assertion: "AtMost", args: [100] });
  });

  async function mined(send) {
    let verdict;
    const output = await printed(async () => (verdict = await credible.verdict(await send())));
    return { ...verdict, output };
  }

  it("credible: stops a violation, and says when any other builder would include it", async () => {
    expect(await credible.verdict(await counter.setGuarded(1, PAID))).to.include({
      status: "passed",
      enforced: true,
    });
    expect((await rejection(counter.setGuarded(101, PAID))).message).to.not.include(
      "other builder",
    );
    expect(await credible.lastVerdict()).to.not.have.property("unguarded");

    const { message } = await rejection(counter.set(101));
    expect(message.replace(/\s+/g, " ")).to.include(
      "Any other builder would include this transaction: no block guard stops GuardedCounter.set(uint256).",
    );
    expect((await credible.lastVerdict()).unguarded).to.deep.equal(["GuardedCounter.set(uint256)"]);
    expect(await credible.explain()).to.include("Other builders");
  });

  it("tries a transaction that pays nothing for gas at a price", async () => {
    const from = `0x${"99".repeat(20)}`;
    const verdict = await credible.simulate({
      ...(await counter.setGuarded.populateTransaction(101)),
      from,
    });
    expect(verdict.status).to.equal("violated");
    expect(verdict).to.not.have.property("unguarded");
  });

  it("other: mines a violation unless a guard reverts it", async () => {
    await credible.setBuilder("other");
    await expect(counter.setGuarded(1, PAID)).to.be.revertedWithCustomError(
      counter,
      "NonCredibleBlock",
    );
    const verdict = await mined(() => counter.set(101));
    expect(verdict).to.include({ status: "violated", enforced: false });
    expect(await counter.value()).to.equal(101n);
  });

  it("absent: lets guards fail open", async () => {
    await credible.setBuilder("absent");
    expect(await mined(() => counter.setGuarded(101, PAID))).to.include({
      status: "violated",
      enforced: false,
    });
    expect(await counter.value()).to.equal(101n);
  });

  it("holds for a block that is mined by hand", async () => {
    await credible.setBuilder("other");
    await rpc("evm_setAutomine", false);
    const { hash } = await counter.set(101);
    await printed(() => rpc("evm_mine"));
    await rpc("evm_setAutomine", true);
    expect(await credible.verdict(hash)).to.include({ status: "violated", enforced: false });
    expect(await counter.value()).to.equal(101n);
  });

  it("rolls back with the chain", async () => {
    const snapshot = await rpc("evm_snapshot");
    await credible.setBuilder("other");
    await rpc("evm_revert", snapshot);
    await expect(counter.setGuarded(101, PAID)).to.be.revertedWith("Too high");
  });

  it("answers both isCredibleBlock, at the address that it is given", async () => {
    const at = (await ethers.deployContract("Router")).target;
    expect(await credible.registry({ at })).to.equal(at);
    const standIn = await ethers.getContractAt(REGISTRY, at);
    const answers = async (overrides) => {
      const number = await ethers.provider.getBlockNumber();
      return [
        number - Number(await standIn.lastCredibleBlock()),
        await standIn["isCredibleBlock()"](overrides),
        await standIn["isCredibleBlock(uint256)"](number),
      ];
    };
    const paid = { gasPrice: 10n ** 10n, gasLimit: 100_000 };
    expect(await answers(paid)).to.deep.equal([0, true, true]);
    await credible.setBuilder("other");
    expect(await answers(paid)).to.deep.equal([1, false, false]);
    expect(await answers({ gasPrice: 0 })).to.deep.equal([1, true, false]);
  });

  it("refuses a builder that does not exist", async () => {
    expect((await rejection(credible.setBuilder("titan"))).message).to.include("must be one of");
  });

  describe("with a guard on a Safe", () => {
    async function safeWith(guardName) {
      const [owner] = await ethers.getSigners();
      const deploy = ({ abi, bytecode }, ...args) =>
        new ethers.ContractFactory(abi, bytecode, owner).deploy(...args);
      const singleton = await deploy(safeArtifact("Safe"));
      const safe = singleton.attach(
        (await deploy(safeArtifact("proxies/SafeProxy"), singleton)).target,
      );
      const none = ethers.ZeroAddress;
      await safe.setup([owner], 1, none, "0x", none, none, 0, none);
      const approval = ethers.solidityPacked(
        ["uint256", "uint256", "uint8"],
        [owner.address, 0, 1],
      );
      const execute = ({ to, data }) =>
        safe.execTransaction(to, 0, data, 0, 0, 0, 0, none, none, approval, PAID);
      await execute(
        await safe.setGuard.populateTransaction(await ethers.deployContract(guardName, [registry])),
      );
      return async (value) => execute(await counter.set.populateTransaction(value));
    }

    it("finds no way round it", async () => {
      const set = await safeWith("SafeGuard");
      await expect(set(101)).to.be.revertedWith("Too high");
      expect(await credible.lastVerdict())
        .to.deep.include({ warnings: [] })
        .and.not.have.property("unguarded");
      await credible.setBuilder("other");
      await expect(set(1)).to.be.revertedWithCustomError(counter, "NonCredibleBlock");
    });

    it("warns of the old one", async () => {
      const set = await safeWith("OldSafeGuard");
      const { warnings } = await mined(() => set(1));
      expect(warnings.join()).to.match(/The old Safe guard .* lets every transaction through/);
    });
  });

  it("finds the way round an adapter that is not asked for a credible block", async () => {
    const adapter = await ethers.deployContract("Adapter", [registry]);
    const hooked = await ethers.deployContract("HookedCounter");
    await credible.register({ adopter: adapter, assertion: "BuiltFor", args: [hooked] });
    const unguarded = async (mustBeCredible) => {
      await expect(hooked.setThrough(adapter, mustBeCredible, 101, PAID)).to.be.revertedWith(
        "Too high",
      );
      return (await credible.lastVerdict()).unguarded;
    };
    expect(await unguarded(true)).to.equal(undefined);
    expect(await unguarded(false)).to.deep.equal(["Adapter.check(bool)"]);
  });
});
