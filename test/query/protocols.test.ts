import { expect } from "chai";

import { fixture, hardhat } from "../support/hardhat";

const PROTOCOLS = ["ERC4626", "Governor", "upgradeable tokens", "Safe", "Aave v3's pool"];

// Compiling Aave takes most of a minute, and fuzzing longer. QUERY_PROOF=2 sends twice as many calls.
(process.env.QUERY_PROOF ? describe : describe.skip)("the analysis of real protocols", function () {
  this.timeout(0);
  let reports: Record<string, any>;

  before(async () => {
    const { status, stdout, output } = await hardhat(fixture("query-protocols"), [
      "run",
      "proof/protocols.js",
    ]);
    expect(status, output).to.equal(0);
    reports = JSON.parse(stdout.trim().split("\n").at(-1)!);
  });

  after(() => {
    const rows = Object.entries(reports ?? {}).map(([name, report]) => {
      const { transactions, writes, unknownWrites, calls, functions, staticWrites } = report;
      const succeeded = `${functions - report.neverSucceeded.length} of ${functions}`;
      const seen = staticWrites - report.unseen.length;
      const precision = `${seen} of ${staticWrites}, ${Math.round((100 * seen) / staticWrites)}%`;
      return [name, { transactions, writes, unknownWrites, calls, succeeded, precision }];
    });
    console.table(Object.fromEntries(rows));
  });

  for (const name of PROTOCOLS) {
    it(`accounts for every write and call of ${name}`, () => {
      const { misses, writes, calls } = reports[name];
      expect(misses).to.deep.equal([]);
      expect(Math.min(writes, calls)).to.be.above(100);
    });
  }
});
