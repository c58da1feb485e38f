const { expect, use } = require("chai");
const { credible, ethers } = require("hardhat");

require("../../record-results");

const deploy = async (name) => (await ethers.getContractFactory(name)).deploy();
const guard = (adopter) => credible.register({ adopter, assertion: "Capped" });
const refusal = (send) =>
  send.then(
    () => "It was mined",
    (error) => error.message,
  );

afterEach(() => credible.clear());

describe("with ethers 5 and waffle", () => {
  it("a violation is a revert", async () => {
    const shop = await deploy("Shop");
    await guard(shop);
    await expect(shop.put(101)).to.be.reverted;
    await expect(shop.put(101)).to.be.revertedWith("Too high");
    await expect(shop.put(100)).to.not.be.reverted;
  });

  it("simulate takes BigNumbers", async () => {
    const shop = await deploy("Shop");
    await guard(shop);
    const overrides = { value: ethers.BigNumber.from(0), gasLimit: ethers.BigNumber.from(90_000) };
    const verdict = await credible.simulate(await shop.populateTransaction.put(101, overrides));
    expect(verdict.status).to.equal("violated");
  });
});

describe("with smock", () => {
  let smock, shop;

  beforeEach(async () => {
    ({ smock } = require("@defi-wonderland/smock"));
    use(smock.matchers);
    shop = await (await smock.mock("Shop")).deploy();
    await guard(shop);
  });

  it("judges on what setVariable wrote between two sends", async () => {
    await shop.advance();
    await shop.setVariable("step", 500);
    await expect(shop.advance()).to.be.revertedWith("Too high");
    expect(await shop.total()).to.equal(1);
  });

  for (const kind of ["mock", "fake"]) {
    it(`undoes a send to an adopter that a ${kind} answered, and names smock`, async () => {
      const oracle =
        kind === "fake" ? await smock.fake("Oracle") : await (await smock.mock("Oracle")).deploy();
      oracle.price.returns(500);
      expect(await refusal(shop.buy(oracle.address))).to.match(
        /smock is loaded.*The block was undone/,
      );
      expect(await shop.total()).to.equal(0);
    });
  }

  it("lets a send with a fake through when it reaches no adopter, and runs it once", async () => {
    const [other, oracle] = [await deploy("Shop"), await smock.fake("Oracle")];
    oracle.price.returns(500);
    const { status, warnings } = await credible.verdict(await other.buy(oracle.address));
    expect(await other.total()).to.equal(500);
    expect(oracle.price).to.have.callCount(1);
    expect(status).to.equal("skipped");
    expect(warnings.join()).to.include("so it was not judged");
  });

  it("keeps the revert that a fake was told to give", async () => {
    const oracle = await smock.fake("Oracle");
    oracle.price.reverts("No price");
    await expect(shop.buy(oracle.address)).to.be.revertedWith("No price");
  });

  it("undoes a send that reaches an adopter only by a fake's answer", async () => {
    const [broker, directory] = [await deploy("Broker"), await smock.fake("Oracle")];
    directory.price.returns(shop.address);
    const data = shop.interface.encodeFunctionData("put", [101]);
    expect(await refusal(broker.order(directory.address, data))).to.include("The block was undone");
    expect(await shop.total()).to.equal(0);
  });

  it("warns that assertions do not see what mocks return", async () => {
    const { warnings } = await credible.verdict(await shop.advance());
    expect(warnings.join()).to.include("not what its fakes and mocks are told to return");
  });
});
