import { expect } from "chai";

import { hardhat, passesItsTests } from "../support/hardhat";
import { useProjectCopy } from "../support/project-copy";

describe("beside the toolbox's plugins", () => {
  const project = useProjectCopy("neighbours", "copy");

  it("judges under Ignition, the network helpers and --parallel", async () => {
    expect((await passesItsTests(project, ["--parallel"])).stdout).to.include("3 passing");
  });

  for (const CREDIBLE_FIRST of ["", "1"]) {
    it(`lets the gas reporter count the mined calls alone, loaded ${CREDIBLE_FIRST ? "before" : "after"} it`, async () => {
      const { stdout } = await passesItsTests(project, ["test/box.js"], {
        REPORT_GAS: "1",
        CREDIBLE_FIRST,
      });
      const cells = /^\|\s+set\s.*/m
        .exec(stdout)![0]
        .split(/[·|│]/)
        .map((cell) => cell.trim());
      expect(cells[5]).to.equal("2");
    });
  }

  it("judges under solidity-coverage, which replaces the provider", async () => {
    const { status, output } = await hardhat(project, ["coverage"]);
    expect(status, output).to.equal(0);
    expect(output)
      .to.include("3 passing")
      .and.match(/Box\.sol\s+\|\s+\d/);
  });
});
