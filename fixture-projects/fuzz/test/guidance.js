const fs = require("node:fs");
const path = require("node:path");

const hre = require("hardhat");

const { credible, ethers, expect } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const exploitable = require("../setups/exploitable");
const locks = require("../setups/locks");
const { puzzles } = require("../setups/puzzles");
const { failureOf, fuzz, useScratch } = require("./support");

const SOURCE = "contracts/Exploitable.sol";
const FAULTS = ["Found(1)", "Found(2)", "Found(3)"];

const faultsOf = ({ violations }) => violations.map(({ run }) => run.reason).sort();

function lineOf(text) {
  const lines = fs.readFileSync(path.join(hre.config.paths.root, SOURCE), "utf8").split("\n");
  return lines.findIndex((line) => line.includes(text)) + 1;
}

describe("a search that keeps going", function () {
  this.timeout(300_000);
  isolateTests();
  const scratch = useScratch();
  const corpus = scratch("corpus");
  let first;

  before(async () => {
    const files = { corpus, out: scratch("case.json"), coverage: scratch("lcov.info") };
    first = await fuzz(locks, { runs: 100, keepGoing: true, ...files });
  });

  it("solves nested comparisons with sums and products, and reports each fault once, shrunk", () => {
    expect(faultsOf(first)).to.deep.equal(FAULTS);
    for (const { steps } of first.violations) expect(steps).to.have.length(1);
    expect(first.report).to.include("sender0 calls Locks.knock(times: 1000001)");
    expect(first.report).to.include("Violation 3 of 3.").and.include("Found 3 distinct violations");
  });

  it("saves a case for each", async () => {
    const files = first.violations.map(({ caseFile }) => path.basename(caseFile));
    expect(files).to.deep.equal(["case.json", "case-2.json", "case-3.json"]);
    for (const { caseFile, run } of first.violations) {
      const { violation } = await credible.fuzz({ setup: locks, replay: caseFile });
      expect(violation.run.reason).to.equal(run.reason);
    }
  });

  it("takes reasons that differ only in an amount for one violation", async () => {
    const check = ({ tx }) => expect.fail(`Got ${tx.value} wei`);
    const result = await fuzz(puzzles({ tick: {} }, { check }), { runs: 3, keepGoing: true });
    expect(faultsOf(result)).to.deep.equal(["Got 0 wei"]);
  });

  it("names the one line that no call reaches, and no view function", () => {
    const line = lineOf("Never reached");
    expect(first.coverage.map(({ file, unreached }) => [file, unreached])).to.deep.equal([
      [SOURCE, [line]],
    ]);
    expect(first.report).to.include(`Never reached:\n  ${SOURCE}: ${line}\n`);
  });

  it("writes lcov that counts how often each line ran", async () => {
    const coverage = scratch("bank.info");
    const { functions } = await fuzz(exploitable.ether, { runs: 3, attackers: false, coverage });
    const lcov = fs.readFileSync(coverage, "utf8");
    expect(lcov).to.match(
      new RegExp(`^TN:\nSF:${SOURCE}\n(DA:\\d+,\\d+\n)+LF:(\\d+)\nLH:\\2\nend_of_record\n$`),
    );
    const [deposit, withdraw] = functions;
    expect(lcov).to.include(`DA:${lineOf("owed += msg.value")},${deposit.accepted}\n`);
    expect(lcov).to.include(`DA:${lineOf("balanceOf[msg.sender] = 0")},${withdraw.accepted}\n`);
    expect(fs.readFileSync(scratch("lcov.info"), "utf8")).to.include(
      `DA:${lineOf("Never reached")},0\n`,
    );
  });

  it("finds in one run with its corpus what one run without it does not, at other addresses", async () => {
    await ethers.deployContract("Tickets");
    const options = { runs: 1, seed: 2, keepGoing: true };
    expect(faultsOf(await fuzz(locks, options))).to.deep.equal([]);
    const result = await fuzz(locks, { ...options, corpus });
    expect(faultsOf(result)).to.deep.equal(FAULTS);
    expect(result.warnings).to.deep.equal([]);
  });

  it("skips corpus files that are damaged or of other code, and changes none", async () => {
    const folder = scratch("mixed");
    fs.cpSync(corpus, folder, { recursive: true });
    const names = fs.readdirSync(folder);
    const text = fs.readFileSync(path.join(folder, names[0]), "utf8");
    fs.writeFileSync(path.join(folder, "cut.json"), text.slice(0, 90));
    fs.writeFileSync(path.join(folder, "gone.json"), text.replace(/"to":"\w+"/, '"to":"Gone"'));
    const result = await fuzz(locks, { runs: 1, keepGoing: true, corpus: folder });
    expect(faultsOf(result)).to.deep.equal(FAULTS);
    expect(result.warnings[0]).to.match(/skipped.*cut\.json: this is not JSON/);
    expect(result.warnings[1]).to.match(/skipped.*gone\.json.*must be a function/);
    expect(fs.readFileSync(path.join(folder, "cut.json"), "utf8")).to.equal(text.slice(0, 90));

    const count = fs.readdirSync(folder).length - 1;
    const other = await fuzz(exploitable.sound, { runs: 1, corpus: folder });
    expect(other.warnings[1]).to.match(new RegExp(`Skipped ${count} corpus files .* other code`));
  });

  it("refuses a file as the corpus, and workers for a set-up that is no module", async () => {
    const failure = await failureOf(fuzz(locks, { corpus: scratch("lcov.info") }));
    expect(failure).to.include("Name a folder");
    expect(await failureOf(fuzz(locks, { workers: 2 }))).to.include("path of a module");
  });
});

describe("a set-up that only deploys", () => {
  isolateTests();

  it("has the instances of an every as targets, also those deployed before it", async () => {
    const setup = async () => {
      const early = await ethers.deployContract("SoundBank");
      await ethers.deployContract("Tickets");
      await credible.register({ every: "SoundBank", assertion: "Solvent" });
      return { early, late: await ethers.deployContract("SoundBank") };
    };
    const { functions, assertions } = await fuzz(setup, { runs: 4 });
    const targets = new Set(functions.map(({ target }) => target));
    expect([...targets]).to.deep.equal(["SoundBank", "SoundBank_2"]);
    expect(assertions.map(({ runs }) => runs > 0)).to.deep.equal([true, true]);
  });

  it("has the first three signers as senders", async () => {
    const senders = new Set();
    const setup = async () => {
      const check = ({ tx }) => void senders.add(tx.from);
      await credible.register({ adopter: await ethers.deployContract("Jar"), check });
    };
    await fuzz(setup, { runs: 5, attackers: false });
    const signers = (await ethers.getSigners()).slice(0, 3);
    expect([...senders]).to.have.members(signers.map(({ address }) => address));
  });

  it("gets a clear error when it deploys no adopter", async () => {
    const setup = () => credible.register({ every: "Jar", assertion: "Solvent" });
    expect(await failureOf(fuzz(setup))).to.include("no adopter is deployed");
  });
});
