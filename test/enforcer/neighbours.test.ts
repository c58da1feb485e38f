import { expect } from "chai";

import { hardhat, passesItsTests } from "../support/hardhat";
import { useProjectCopy } from "../support/project-copy";

describe("beside the toolbox's plugins", () => {
  const project = useProjectCopy("neighbours", "copy");

  it("judges under Ignition, the network helpers and --parallel", async () => {
    expect((await passesItsTests(project, ["--parallel"])).stdout).to.include("3 passing");
  });

  it("leaves the gas reporter's figures alone, and its count of calls when loaded before it", async () => {
    const row = async (CREDIBLE_FIRST: string) => {
      const env = { REPORT_GAS: "1", CREDIBLE_FIRST };
      const { stdout } = await passesItsTests(project, ["test/box.js"], env);
      return /^\|\s+set\s.*/m
        .exec(stdout)![0]
        .split(/[·|│]/)
        .map((cell) => cell.trim());
    };
    const [first, last] = [await row("1"), await row("")];
    expect(first[5], "the two calls that were mined").to.equal("2");
    expect(last.slice(2, 5)).to.deep.equal(first.slice(2, 5));
  });

  it("judges under solidity-coverage, which replaces the provider", async () => {
    const { status, output } = await hardhat(project, ["coverage"]);
    expect(status, output).to.equal(0);
    expect(output)
      .to.include("3 passing")
      .and.match(/Box\.sol\s+\|\s+\d/);
  });
});
