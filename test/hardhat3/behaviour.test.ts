import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { fixtureSuite } from "../support/fixture-suite";
import { fixture } from "../support/hardhat";
import { configured, passes, useProject } from "./support";

/**
 * These rest on Hardhat 2 itself: the arguments of its `changeEtherBalance`, and its sending of a
 * transaction that cannot be estimated.
 */
const HARDHAT_2_ONLY = "chain with the toolbox's matchers|cover a skipped verdict, a reverted one";

/** Runs test files of the Hardhat 2 fixtures, from where they lie. */
function shared(root: string, files: string[], env = {}) {
  const args = ["mocha", "--grep-exclude", HARDHAT_2_ONLY, "host.js", ...files.map(fixture)];
  return passes(root, args, env);
}

describe("the behaviour suite, on Hardhat 3", () => {
  describe("of the hook and the API", () => {
    const root = useProject("enforcement", [
      "enforcement/contracts",
      "checks/contracts",
      "authoring/contracts",
      "authoring/assertions",
    ]);

    fixtureSuite("holds for enforcement, the matchers and the explanations", () =>
      shared(root, [
        ...["api", "hook", "mempool", "modes", "every", "warnings", "builders", "live"].map(
          (name) => `enforcement/test/${name}.js`,
        ),
        ...["matchers", "explanation"].map((name) => `authoring/test/${name}.js`),
      ]),
    );

    fixtureSuite("holds for assertions in TypeScript", () =>
      shared(root, ["checks/test/checks.js"], { FIXTURE_MODULE: "./configs/checks.js" }),
    );

    fixtureSuite(
      "is joined by what only Hardhat 3 has: connections, send defaults and plugin order",
      () => passes(root, ["mocha"]),
    );

    it("holds with viem and node:test, and ends in one summary", async () => {
      const { stdout } = await passes(root, [], { CLIENT: "viem" });
      expect(stdout.match(/^Credible assertions/gm)).to.have.length(1);
      expect(stdout).to.match(/passing[^]*staysLow +5 +2 /);
    });

    it("is summed up over mocha's workers", async () => {
      const files = ["test/plugins.js", "scenarios/coverage.js"];
      const credible = { summaryFile: "summary.json" };
      await passes(
        root,
        ["--grep", "listed later|as it does without", ...files],
        configured({ credible, test: { mocha: { parallel: true, jobs: 2 } } }),
      );
      const { functions } = JSON.parse(fs.readFileSync(path.join(root, "summary.json"), "utf8"));
      expect(functions).to.have.length(1);
      expect(functions[0]).to.include({ fn: "staysLow", runs: 4, violations: 2 });
    });
  });

  describe("of known exploits", () => {
    const root = useProject("exploits", ["exploits/contracts"]);

    fixtureSuite("holds in strict mode", () =>
      shared(root, ["exploits/test/exploits.js"], configured({ credible: { strict: true } })),
    );
  });

  describe("of triggers and the functions of ph", () => {
    const root = useProject("phevm", ["phevm/contracts"]);

    fixtureSuite("holds for those that depend on the network's state, clock and blocks", () =>
      shared(
        root,
        ["environment", "flows", "triggers"].map((name) => `phevm/test/${name}.js`),
        {
          STRICT: "true",
          STD_FILES: "PhEvm.sol,TriggerRecorder.sol",
          ...configured({ credible: { strict: true } }),
        },
      ),
    );
  });
});
