import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixtureSuite } from "../support/fixture-suite";
import { fixture, hardhat, passesItsTests } from "../support/hardhat";
import { startHardhatNode } from "../support/nodes";

const project = fixture("authoring");
const TALLIED = ["--no-compile", "tallied/first.js", "tallied/second.js"];
const configured = (config: object) => ({ FIXTURE_CONFIG: JSON.stringify(config) });
const tooWide = (text: string) => text.split("\n").filter((line) => line.length > 80);

describe("authoring assertions", () => {
  before(async () => {
    const { status, output } = await hardhat(project, ["compile"]);
    expect(status, output).to.equal(0);
  });

  fixtureSuite("explanations and matchers pass their behaviour tests", () =>
    passesItsTests(project, ["--no-compile"]),
  );

  fixtureSuite("the matchers pass the same tests against hardhat node", async () => {
    const node = await startHardhatNode(project);
    try {
      const env = configured({ networks: { localhost: { url: node.url, timeout: 600_000 } } });
      await passesItsTests(
        project,
        ["--no-compile", "--network", "localhost", "test/matchers.js"],
        env,
      );
    } finally {
      await node.stop();
    }
  });

  describe("the summary", () => {
    const file = path.join(project, "cache", "summary.json");
    const summaryFile = "cache/summary.json";

    /** Each of the two test files runs both assertions three times, and violates FairPrice once. */
    function expectTotals() {
      const { version, functions } = JSON.parse(fs.readFileSync(file, "utf8"));
      expect(version).to.equal(1);
      expect(
        functions.map(({ label, fn, runs, violations, gas }) => [
          label,
          fn,
          runs,
          violations,
          gas?.limit,
        ]),
      ).to.deep.equal([
        ["FairPrice", "keepsOwner", 0, 0, undefined],
        ["FairPrice", "staysLow", 6, 2, 300_000],
        ["lenient", "check", 6, 0, undefined],
      ]);
    }

    beforeEach(() => fs.rmSync(file, { force: true }));

    it("adds up under --parallel, and marks what never ran or never failed", async () => {
      const env = configured({ credible: { summaryFile }, mocha: { jobs: 2, timeout: 600_000 } });
      const { stdout } = await passesItsTests(project, ["--parallel", ...TALLIED], env);
      expect(stdout).to.match(
        /keepsOwner +0 +0 +- +never ran\n +staysLow +6 +2 +[\d,]+ \/ 300,000\n/,
      );
      expect(stdout).to.match(/check +6 +0 +- +never failed/);
      expectTotals();
    });

    it("can be turned off and still be written", async () => {
      const env = configured({ credible: { summary: false, summaryFile } });
      const { output } = await passesItsTests(project, TALLIED, env);
      expect(output).not.to.include("Credible assertions");
      expectTotals();
    });
  });

  describe("credible inspect", () => {
    const inspect = (...args: string[]) => hardhat(project, ["credible", "inspect", ...args]);

    it("shows the spec, size, named triggers, and what no trigger covers", async () => {
      const { status, output } = await inspect("FairPrice", "--adopter", "Shop");
      const artifact = require(
        path.join(project, "artifacts/assertions/src/ShopAssertions.a.sol/FairPrice.json"),
      );
      const size = Buffer.from(artifact.deployedBytecode.slice(2), "hex").length;
      expect(status).to.equal(0);
      expect(output).to.match(/spec +Reshiram/);
      expect(output).to.include(`${size.toLocaleString("en-US")} of 24,576 bytes`);
      expect(output).to.include("staysLow\n    each call to setPrice(uint256)");
      expect(output).to.include("forgotten() has no trigger");
      expect(output).to.include("Not covered:\n    refuse()\n    stock()\n    receive()\n");
      expect(tooWide(output)).to.deep.equal([]);
    });

    it("fails with the reason when the constructor reads the chain", async () => {
      const address = `0x${"2".repeat(40)}`;
      const { status, output } = await inspect("ReadsEarly", "--args", `["${address}"]`);
      expect(status).to.equal(1);
      expect(output.replace(/\s+/g, " ")).to.include(
        `The constructor reads the chain (${address})`,
      );
    });
  });
});
