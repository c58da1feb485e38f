const fs = require("node:fs");

const hre = require("hardhat");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const exploitable = require("../setups/exploitable");
const { failureOf, fuzz, runPasted, useScratch, violationIn } = require("./support");

const attacks = (calls) => `alice, as an attacker contract, ${calls}`;

describe("the attacker", function () {
  this.timeout(300_000);
  isolateTests();
  const scratch = useScratch();

  /** Finds a case, and has it hold as a replay and as a test, at other addresses and on another day. */
  async function lastingCase(setup, options) {
    const found = await violationIn(setup, { out: scratch("case.json"), ...options });
    await helpers.time.increase(10_000_000);
    await ethers.deployContract("Tickets");
    const { violation, warnings } = await credible.fuzz({ setup, replay: found.caseFile });
    expect(violation?.steps, warnings.join()).to.deep.equal(found.steps);
    await runPasted(found.test, setup);
    return found;
  }

  it("re-enters from receive, and leaves the sender without code", async () => {
    const { steps, caseFile } = await lastingCase(exploitable.ether);
    expect(steps).to.deep.equal([
      "alice calls Bank.deposit() with 1 wei",
      attacks("calls Bank.withdraw() [and in the callback calls Bank.withdraw()]"),
    ]);
    expect(JSON.parse(fs.readFileSync(caseFile, "utf8")).version).to.equal(2);
    const [, alice] = await ethers.getSigners();
    expect(await rpc("eth_getCode", alice.address)).to.equal("0x");
  });

  it("re-enters another function than the one that is locked", async () => {
    const { steps } = await lastingCase(exploitable.twoFunctions);
    expect(steps).to.have.length(2);
    expect(steps[1]).to.match(
      /withdraw\(\) \[and in the callback calls \w+\.transfer\(.*amount: 1\)]$/,
    );
  });

  for (const standard of [721, 1155, 777]) {
    it(`re-enters from the callback of ERC-${standard}`, async () => {
      const claim = `calls Drop${standard}.claim()`;
      expect((await lastingCase(exploitable[`erc${standard}`])).steps).to.deep.equal([
        attacks(`${claim} [and in the callback ${claim}]`),
      ]);
    });
  }

  it("re-enters from a flash loan, and pays that back", async () => {
    const { steps } = await lastingCase(exploitable.flashLoan);
    expect(steps.at(-1)).to.match(/flashLoan\(receiver: \w+, .*callback calls vault\.deposit\(/);
  });

  it("donates a token that is no target", async () => {
    const { steps } = await lastingCase(exploitable.inflation, { seed: 7 });
    expect(steps).to.have.length(3);
    expect(steps.join()).to.include("calls Token.transfer(to: vault");
  });

  it("forces ether on a contract that accepts none", async () => {
    const { steps } = await lastingCase(exploitable.forcedEther);
    expect(steps[0]).to.equal(attacks("donates 1 wei to Jar by selfdestruct"));
  });

  it("pushes a price and restores it in one transaction", async () => {
    const { steps } = await lastingCase(exploitable.price, { seed: 7 });
    expect(steps.at(-1)).to.match(
      /exchange\.buy\(.*, then calls lender\.borrow\(.*exchange\.sell\(/,
    );
  });

  it("calls a clone that the sequence has created, under an assertion for every Bank", async () => {
    const { steps } = await lastingCase(exploitable.factory, { seed: 2 });
    expect(steps[0]).to.include("calls factory.open()");
    expect(steps.at(-1)).to.match(/Bank#\d\.withdraw\(\) \[and in the callback/);
  });

  it("is paid by a contract that passes on no gas, and finds nothing there", async () => {
    const { status, functions } = await fuzz(exploitable.sound, { runs: 15 });
    expect(status).to.equal("passed");
    expect(functions[1]).to.include({ signature: "withdraw()", reverted: 0 });
  });

  it("stays away when it is turned off, and so do donations and created contracts", async () => {
    for (const name of ["ether", "forcedEther", "factory"]) {
      const { status, functions } = await fuzz(exploitable[name], { runs: 15, attackers: false });
      expect(status, name).to.equal("passed");
      expect(functions.map(({ target }) => target).join()).not.to.include("#");
    }
  });

  it("does not replace a sender that is a contract, and says so", async () => {
    const setup = async () => ({
      ...(await exploitable.ether(hre)),
      senders: [await ethers.deployContract("Tickets")],
    });
    const { status, warnings } = await fuzz(setup, { runs: 3 });
    expect(status).to.equal("passed");
    expect(warnings[0]).to.include("No attacker contract was tried");
  });

  it("gets a test of plain requests where the set-up returns no ethers contract", async () => {
    const setup = async () => void (await exploitable.ether(hre));
    const { steps, test } = await violationIn(setup);
    expect(steps[1]).to.match(/^sender\d, as an attacker contract/);
    await runPasted(test, setup);
  });
});

describe("a search under another builder", () => {
  isolateTests();
  const scratch = useScratch();

  async function setup() {
    const contract = await ethers.deployContract("HalfGuarded", [await credible.registry()]);
    await credible.register({ adopter: contract, assertion: "NothingFound" });
    return { targets: [contract] };
  }
  const options = { runs: 10, keepGoing: true, attackers: false };

  it("is stopped by a block guard, and finds the way round it", async () => {
    const faults = ({ violations }) => violations.map(({ run }) => run.reason).sort();
    expect(faults(await fuzz(setup, options))).to.deep.equal(["Found(1)", "Found(2)"]);

    const result = await fuzz(setup, { ...options, builder: "other", out: scratch("other.json") });
    expect(faults(result)).to.deep.equal(["Found(2)"]);
    expect(result.functions[0]).to.include({ signature: "guarded()", accepted: 0 });
    const { verdict, caseFile, test } = result.violation;
    expect(verdict.enforced).to.equal(false);
    const replayed = await credible.fuzz({ setup, replay: caseFile });
    expect(replayed.violation.verdict.enforced).to.equal(false);
    await runPasted(test, setup);
  });

  it("needs a registry", async () => {
    const failure = await failureOf(fuzz("setups/locks.js", { builder: "other" }));
    expect(failure).to.include("Call credible.registry()");
  });
});
