const fs = require("node:fs");

const hre = require("hardhat");

const { credible, ethers, expect, helpers, rpc } = require("../../host");
const { isolateTests } = require("../../isolate-tests");
const { puzzles } = require("../setups/puzzles");
const vouchers = require("../setups/vouchers");
const { failureOf, fuzz, runPasted, useScratch, violationIn } = require("./support");

describe("a saved case", function () {
  this.timeout(300_000);
  isolateTests();
  const scratch = useScratch();

  async function moveOn() {
    await helpers.time.increase(10_000_000);
    await ethers.deployContract("Tickets");
  }

  for (const name of ["fill", "book", "receive"]) {
    it(`of ${name} replays on another day and at other addresses`, async () => {
      const setup = puzzles({ [name]: {} });
      const found = await violationIn(setup, { out: scratch("case.json") });
      await moveOn();
      const { status, violation, warnings } = await credible.fuzz({
        setup,
        replay: found.caseFile,
      });
      expect({ status, warnings }).to.deep.equal({ status: "violated", warnings: [] });
      expect(violation.steps).to.deep.equal(found.steps);
    });
  }

  it("has its hints sign anew when their signatures have expired, as has its test", async () => {
    const { caseFile, test } = await violationIn(vouchers, { out: scratch("signed.json") });
    await moveOn();
    expect((await credible.fuzz({ setup: vouchers, replay: caseFile })).status).to.equal(
      "violated",
    );
    await runPasted(test, vouchers);
  });

  it("passes once the bug is gone, and says which step reverted", async () => {
    const { caseFile } = await violationIn(vouchers, { out: scratch("fixed.json") });
    await moveOn();
    const setup = async () => ({ ...(await vouchers(hre)), hints: {} });
    const { status, warnings } = await credible.fuzz({ setup, replay: caseFile });
    expect(status).to.equal("passed");
    expect(warnings).to.include("Step 1 reverted: Expired");
    expect(warnings).to.include("Capped.check, for which the case was saved, never ran.");
  });

  it("gives a test that fails when the assertion no longer stops the calls", async () => {
    const { test } = await violationIn(puzzles({ guess: {} }));
    const lenient = puzzles({}, { label: "Untripped", check() {} });
    expect(await runPasted(test, lenient).catch((error) => error.name)).to.equal("AssertionError");
  });

  it("is still reported when it cannot be written", async () => {
    fs.writeFileSync(scratch("file"), "");
    const { violation, warnings } = await fuzz(puzzles({ guess: {} }), {
      out: scratch("file/case.json"),
    });
    expect(violation.steps).to.have.length(1);
    expect(violation.caseFile).to.equal(undefined);
    expect(warnings[0]).to.match(/^The case is not saved\. Cannot write/);
  });

  it("is doubted when a check keeps state of its own", async () => {
    let runs = 0;
    const { warnings } = await fuzz(puzzles({ tick: {} }, { check: () => ++runs !== 2 }));
    expect(warnings[0]).to.include("did not come back");
  });

  it("shows a label as text, whatever it holds", async () => {
    const setup = puzzles({ tick: {} }, { label: '\x1b[2J"\n../x', check: () => false });
    const { report, violation } = await fuzz(setup);
    expect(report).not.to.include("\x1b[2J");
    await runPasted(violation.test, setup);
  });
});

describe("a faulty set-up", () => {
  isolateTests();
  const scratch = useScratch();
  const changed = (change) => async () => change(await puzzles({ tick: {} })(hre));
  const moduleOf = (name, text) => (fs.writeFileSync(scratch(name), text), scratch(name));

  for (const [fault, setup, message] of [
    ["is not there", "setups/none.js", /no set-up module at .*none\.js/],
    ["has a syntax error", moduleOf("broken.js", "module.exports = ("), /Cannot load .*broken\.js/],
    ["is not a module", moduleOf("notes.txt", "text"), /not JavaScript or TypeScript/],
    ["exports no function", moduleOf("object.js", "exports.a = 1"), /must export one function/],
    [
      "throws",
      moduleOf("throws.js", "module.exports = () => {\n  throw new Error('Oops');\n}"),
      /set-up failed: Oops\n.*throws\.js:2/,
    ],
    ["does nothing", async () => {}, /No assertion is registered/],
    ["misspells a key", changed(({ targets }) => ({ target: [targets] })), /no key 'target'/],
    ["has no senders", changed((all) => ({ ...all, senders: [] })), /senders must be an array/],
    [
      "has a bare target",
      changed((all) => ({ ...all, targets: all.targets.puzzles })),
      /targets must be an array/,
    ],
    [
      "forgets an await",
      changed((all) => ({ ...all, targets: [Promise.resolve()] })),
      /targets\[0\].*await missing/,
    ],
    [
      "gives no ABI",
      changed((all) => ({ ...all, targets: [all.targets.puzzles.target] })),
      /has no ABI/,
    ],
    [
      "names an account",
      changed((all) => ({ ...all, targets: [{ address: ethers.ZeroAddress, abi: [] }] })),
      /has no code/,
    ],
    [
      "registers nothing",
      changed((all) => credible.clear().then(() => all)),
      /No assertion is registered/,
    ],
  ]) {
    it(`gets a clear error when it ${fault}`, async () => {
      expect(await failureOf(fuzz(setup))).to.match(message);
    });
  }

  it("gets a clear error when it leaves a transaction unmined", async () => {
    const setup = changed(async (all) => {
      await rpc("evm_setAutomine", false);
      await all.targets.puzzles.tick();
      return all;
    });
    const failure = await failureOf(fuzz(setup)).finally(() => rpc("evm_setAutomine", true));
    expect(failure).to.include("still wait in the mempool");
  });

  it("is not run when an option is wrong", async () => {
    const setup = () => expect.fail("The set-up ran.");
    expect(await failureOf(fuzz(setup, { depth: 0 }))).to.include("depth must be a whole number");
    expect(await failureOf(fuzz(setup, { run: 1 }))).to.include("no key 'run'");
    expect(await failureOf(fuzz(setup, { replay: "case.json" }))).to.include('takes no "runs"');
    expect(await failureOf(credible.fuzz({ setup, replay: "none.json" }))).to.include(
      "no such file",
    );
  });
});
