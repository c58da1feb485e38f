// Runs against a Hardhat node that has the plugin, and leaves a history for the backtest.
const { ethers, credible, expect, rpc } = require("../../host");

require("hardhat-credible/chai");

describe("a property on a Hardhat node", () => {
  let desk, token;

  before(async () => {
    desk = await ethers.deployContract("Desk");
    token = await ethers.deployContract("Token", [[(await ethers.getSigners())[0]]]);
  });
  afterEach(() => credible.clear());

  it("is sent as text, with the contracts that it binds", async () => {
    await credible.register({
      adopter: desk,
      property:
        "vars: Any desk, Other token inv: amount <= desk.total() over token.transfer(to, amount)",
      bind: { token },
    });
    await expect(token.transfer(desk, 0)).to.passAssertions("property");
    await expect(token.transfer(desk, 1)).to.violate("property");
  });

  it("remembers for each instance of every, and explains itself", async () => {
    await credible.register({ every: "Desk", property: "specs/once.spec" });
    await desk.claim(1);
    await expect(desk.claim(1)).to.violate("once");
    expect(await credible.explain())
      .to.include("specs/once.spec:3")
      .and.include("desk.claim(1) from");
  });

  it("shows a revert that it forbids", async () => {
    await credible.register({ adopter: desk, property: "specs/withdrawals.spec" });
    await desk.deposit({ value: 20 });
    await expect(desk.withdraw(13, { gasLimit: 200_000 })).to.violate("withdrawals");
  });

  it("comes back to the client for the fuzzer", async () => {
    const setup = async () => {
      await credible.register({ adopter: desk, property: "specs/once.spec" });
      return { targets: [desk], senders: (await ethers.getSigners()).slice(0, 1) };
    };
    const { violation } = await credible.fuzz({ setup, seed: 1, out: false });
    expect(violation.steps).to.have.length(2);
  });

  it("never makes the node read a file", async () => {
    const options = { adopter: desk.target, property: "specs/once.spec" };
    await expect(rpc("credible_register", options)).to.be.rejectedWith('expected "vars"');
  });

  it("is not in force after clear", async () => {
    await desk.claim(1);
    expect(await credible.list()).to.deep.equal([]);
  });
});
