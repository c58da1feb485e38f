import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { hardhat } from "../support/hardhat";
import { startHardhatNode } from "../support/nodes";
import { useProjectCopy } from "../support/project-copy";

describe("a suite that never mentions the plugin", () => {
  const project = useProjectCopy("existing-suite", "copy");

  /** Runs the suite with more settings than the fixture's config has. */
  function testWith(more: string, args: string[] = []) {
    const config = `const config = require("./hardhat.config");\n${more}\nmodule.exports = config;\n`;
    fs.writeFileSync(path.join(project, "more.config.js"), config);
    return hardhat(project, ["test", "--config", "more.config.js", ...args]);
  }

  function expectExploitStopped({ status, output }: { status: number | null; output: string }) {
    expect(status, output).to.equal(1);
    expect(output).to.match(/2 passing[^]*1 failing[^]*asks for too many[^]*A share lost value/);
    // The proxy and its implementation.
    expect(output).to.match(/SharesKeepTheirValue \(2 instances\)\n +check +5 +1 /);
  }

  it("passes with its exploit when nothing is registered", async () => {
    const { status, output } = await testWith("delete config.credible;");
    expect(status, output).to.equal(0);
    expect(output).to.include("3 passing");
  });

  it("has its exploit stopped by the config alone, and names the vault's ERC-7201 storage", async () => {
    const finished = await hardhat(project, ["test"], { CREDIBLE_VERBOSE: "1" });
    expectExploitStopped(finished);
    expect(finished.output).to.include("_balances[sender]: 500 → 0");
    expect(finished.output).to.not.include("Credible warning");
  });

  it("has it stopped under --parallel", async () =>
    expectExploitStopped(await hardhat(project, ["test", "--parallel"])));

  it("has it stopped by hardhat node", async () => {
    const node = await startHardhatNode(project);
    try {
      const networks = `config.networks = { localhost: { url: "${node.url}" } };`;
      expectExploitStopped(await testWith(networks, ["--network", "localhost"]));
    } finally {
      await node.stop();
    }
  });

  it("is told of a contract that has no instance", async () => {
    const { output } = await testWith('config.credible.assertions[0].every = "ERC1967Utils";');
    expect(output).to.match(/\(0 instances\)\n +check +0 +0 +- +no instance/);
  });

  it("fails on a name that no artifact has", async () => {
    const { output } = await testWith('config.credible.assertions[0].every = "Vaults";');
    expect(output).to.include("0 passing");
    expect(output).to.include(
      'credible.assertions[0] in the Hardhat config: There is no artifact named "Vaults"',
    );
  });
});
