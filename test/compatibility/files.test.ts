// The files in released/ were written by commit d6a5fe0. Never write them again.
import fs from "node:fs";
import path from "node:path";

import { expect } from "chai";

import { configured } from "../enforcer/support";
import { hardhat, passesItsTests } from "../support/hardhat";
import { useProjectCopy } from "../support/project-copy";
import { withProxy } from "../support/proxy";
import { ADOPTER, startHistory } from "./history";

const released = (name: string) => path.join(__dirname, "released", name);
const readJson = (file: string) => JSON.parse(fs.readFileSync(file, "utf8"));

describe("what the released version wrote", () => {
  const project = useProjectCopy("enforcement", "released");
  const out = path.join(project, "out.json");

  /** Reports may gain fields and reword explanations, and names depend on the project's artifacts. */
  function expectReport(expected: any) {
    const outline = ({ transactions, summary, fromBlock, toBlock, assertions, complete }: any) => ({
      ...{ summary, fromBlock, toBlock, complete },
      assertions: assertions.map((each: any) => ({ ...each, label: "" })),
      transactions: transactions.map((each: any) => ({
        ...each,
        runs: each.runs.map((run: any) => ({ ...run, label: "", fn: "" })),
        reason: each.reason?.includes("Too high"),
        explanation: each.explanation?.includes("Too high"),
      })),
    });
    expect(outline(readJson(out))).to.deep.equal(outline(expected));
  }

  for (const format of [
    "yaml",
    "safe.json",
    "multisend.json",
    "governor.json",
    "timelock.json",
    "eip5792.json",
  ]) {
    it(`opens whole: batch.${format}`, async () => {
      const { status, output } = await hardhat(project, [
        "batch",
        "decode",
        released(`batch.${format}`),
      ]);
      expect(status, output).to.equal(0);
      expect(output).to.match(
        /1\. .*987654321[^]*2\. .*1\.5 ETH[^]*3\. .*12\.0 ETH.*Keep a reserve/,
      );
      if (format === "timelock.json")
        expect(output).to.include("604800").and.include("5a5a").and.include("7e7e");
    });
  }

  for (const files of [["backtest.json"], ["backtest-shard-1.json", "backtest-shard-2.json"]]) {
    it(`opens whole: ${files.join(" with ")}`, async () => {
      const { status, output } = await hardhat(project, [
        "backtest-merge",
        ...files.map(released),
        "--json",
        out,
      ]);
      expect(status, output).to.equal(2);
      expectReport(readJson(released("backtest.json")));
    });
  }

  it("is used as a backtest's cache, so that no block is fetched again", async () => {
    const cache = path.join(project, "backtest-cache");
    fs.cpSync(released("backtest-cache"), cache, { recursive: true });
    const node = await startHistory();
    await withProxy(node.url, {}, async (proxy) => {
      const { status, output } = await hardhat(project, [
        ...["backtest", "--assertion", fs.readFileSync(released("assertion.hex"), "utf8").trim()],
        ...["--adopter", ADOPTER, "--rpc-url", proxy.url, "--from-block", "1", "--to-block", "4"],
        ...["--cache-dir", cache, "--json", out],
      ]);
      expect(status, output).to.equal(2);
      expectReport(readJson(released("backtest.json")));
      expect(proxy.count(/Receipt|^debug_|^eth_getStorageAt$/)).to.equal(0);
      // Only a search for transactions may look at the adopter again.
      expect(
        proxy.calls.filter(
          ({ method, params }) =>
            /^eth_get(Balance|Code|TransactionCount)$/.test(method) && params[0] !== ADOPTER,
        ),
      ).to.deep.equal([]);
    }).finally(node.stop);
  });

  it("has the shape of today's summary", async () => {
    await passesItsTests(
      project,
      ["test/modes.js"],
      configured({ credible: { summaryFile: out } }),
    );
    const shape = (value: any): unknown =>
      typeof value === "object"
        ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, shape(each)]))
        : typeof value;
    const [then, now] = [released("summary.json"), out].map(readJson);
    expect(now.version).to.equal(then.version);
    expect(shape(now.functions[0])).to.deep.include(shape(then.functions[0]));
  });

  describe("as a fuzz case", () => {
    const fuzzed = useProjectCopy("fuzz", "released");

    it("replays to the same violation", async () => {
      const args = ["credible", "fuzz", "setups/lender.ts", "--replay", released("fuzz-case.json")];
      const { status, output } = await hardhat(fuzzed, args);
      expect(status, output).to.equal(2);
      expect(output).to.include("2. alice calls Lender.borrow(amount: 1337420000000000000000)");
      expect(output).to.include("FairLoans.paysWhatIsOwed");
    });
  });
});
