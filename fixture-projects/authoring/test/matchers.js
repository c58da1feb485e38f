const { ethers, credible, expect, rpc } = require("../../host");
const { printed, rejection } = require("../../enforcement/test/support");
const { withGuardedShop } = require("./support");

require("hardhat-credible/chai");

async function complaint(assertion) {
  const error = await rejection(assertion);
  expect(error.name, error.stack).to.equal("AssertionError");
  return error.message;
}

describe("chai matchers", () => {
  const world = withGuardedShop();
  const good = () => world.shop.setPrice(100);
  const bad = () => world.shop.setPrice(101);

  for (const mode of ["revert", "drop", "warn"]) {
    it(`tell a violation from a pass in ${mode} mode`, async () => {
      await credible.setMode(mode);
      await printed(async () => {
        await expect(bad()).to.violate("fair").withReason("Too dear");
        await expect(bad()).not.to.passAssertions();
        await expect(good()).to.passAssertions("fair");
        await expect(good()).not.to.violate();
        expect(await complaint(expect(good()).to.violate())).to.include("it passed fair.staysLow");
        expect(await complaint(expect(good()).not.to.passAssertions())).to.include("NOT to pass");
        expect(await complaint(expect(bad()).to.passAssertions())).to.include(
          "it violated fair.staysLow (Too dear)",
        );
        expect(await complaint(expect(bad()).not.to.violate("fair"))).to.include("NOT to violate");
      });
    });
  }

  it("know an assertion by label, contract or function", async () => {
    for (const name of ["fair", "FairPrice", "staysLow", "fair.staysLow", "FairPrice.staysLow"])
      await expect(bad()).to.violate(name);
    expect(await complaint(expect(bad()).to.violate("keepsOwner"))).to.include(
      "it violated fair.staysLow",
    );
  });

  it("refuse a misspelt name, even when negated", async () => {
    expect(await complaint(expect(good()).not.to.violate("fare"))).to.include("In force: fair");
    await world.registration.remove();
    await expect(bad()).not.to.violate("fair");
  });

  it("know a label by the contract that it stands for now, not by an earlier one", async () => {
    await world.registration.remove();
    const touchy = { adopter: world.shop, assertion: "Touchy", label: "fair" };
    for (const register of ["once", "register"]) {
      await credible[register](touchy);
      expect(await complaint(expect(world.shop.setPrice(1)).to.violate("FairPrice"))).to.include(
        "it violated fair.check (One)",
      );
    }
    await expect(world.shop.setPrice(1)).to.violate("Touchy");
  });

  it("check a reason that is added after the violation was awaited", async () => {
    const violation = expect(bad()).to.violate();
    await violation;
    expect(await complaint(violation.withReason("Too cheap"))).to.include("(Too dear)");
  });

  it("match a whole reason, a pattern or a custom error's name", async () => {
    await expect(bad()).to.violate().withReason(/dear$/);
    expect(await complaint(expect(bad()).to.violate().withReason("Too"))).to.include(
      'with reason "Too"',
    );
    await credible.once({ adopter: world.shop, assertion: "Touchy" });
    await expect(world.shop.setPrice(5)).to.violate("Touchy").withReason("Odd");
  });

  it("refuse withReason without violate, or with not", async () => {
    const tx = await good();
    expect(() => expect(tx).withReason("x")).to.throw("must follow a .violate()");
    expect(() => expect(tx).not.to.violate().withReason("x")).to.throw("Do not combine");
  });

  it("fail when the contract reverted by itself, even just after a violation", async () => {
    await expect(bad()).to.violate();
    for (const matcher of ["violate", "passAssertions"])
      expect(await complaint(expect(world.shop.refuse()).to[matcher]())).to.match(
        /reverted by itself.*SoldOut/,
      );
    expect(await complaint(expect(world.shop.refuse()).not.to.violate())).to.include(
      "reverted by itself",
    );
  });

  it("say which triggers exist and which calls were seen when nothing ran", async () => {
    const [signer] = await ethers.getSigners();
    const message = await complaint(
      expect(signer.sendTransaction({ to: world.shop, value: 10n ** 18n })).to.passAssertions(),
    );
    expect(message).to.include("nothing was triggered");
    expect(message).to.include("staysLow: each call to setPrice(uint256)");
    expect(message).to.include("[0] Shop with 1 ETH");
  });

  it("fail for a label that did not run, though another did", async () => {
    expect(await complaint(expect(good()).to.passAssertions("keepsOwner"))).to.include(
      "nothing was triggered",
    );
  });

  it("do not let one label's pass hide another's violation, unless that is expected", async () => {
    await credible.register({
      adopter: world.shop,
      assertion: "FairPrice",
      args: [500],
      label: "loose",
    });
    expect(await complaint(expect(bad()).to.passAssertions("loose"))).to.include(
      "it violated fair",
    );
    await expect(bad())
      .to.violate("fair")
      .withReason("Too dear")
      .and.to.passAssertions("loose")
      .and.not.to.violate("loose");
  });

  it("take a function, a response, a hash, a receipt or a verdict", async () => {
    const tx = await good();
    const simulated = credible.simulate(await world.shop.setPrice.populateTransaction(1));
    for (const subject of [simulated, tx, tx.hash, await tx.wait(), good])
      await expect(subject).to.passAssertions();
  });

  it("throw on what is no transaction, and pass on an unrelated error", async () => {
    expect((await rejection(expect(world.shop.price()).not.to.violate())).message).to.include(
      "sends nothing",
    );
    const error = new TypeError("unrelated");
    expect(await rejection(expect(Promise.reject(error)).not.to.violate())).to.equal(error);
  });

  it("take no error for a revert just because it has that word", async () => {
    const error = new TypeError("snapshot.revert is not a function");
    expect(await rejection(expect(Promise.reject(error)).not.to.passAssertions())).to.equal(error);
  });

  it("chain with the toolbox's matchers, whichever of them fails", async () => {
    const { shop } = world;
    await expect(good()).to.passAssertions().and.to.emit(shop, "Priced");
    await expect(good()).to.emit(shop, "Priced").and.to.passAssertions();
    expect(
      await complaint(expect(good()).to.changeEtherBalance(shop, 1).and.to.passAssertions()),
    ).to.include("ether balance");
    expect(
      await complaint(expect(good()).to.violate().and.to.changeEtherBalance(shop, 0)),
    ).to.include("to violate");
  });

  it("say so when a transaction still waits", async () => {
    await rpc("evm_setAutomine", false);
    const tx = await bad();
    expect(await complaint(expect(tx).not.to.violate())).to.include("mine a block first");
    await printed(() => rpc("evm_mine"));
    await expect(tx).to.violate("fair");
  });
});
