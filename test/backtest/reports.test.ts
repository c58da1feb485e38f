import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { exitStatusOf } from "../../src/backtest/commands/conclude";
import { Progress } from "../../src/backtest/commands/progress";
import { htmlOf } from "../../src/backtest/output/html";
import { jsonOf } from "../../src/backtest/output/json";
import { mergeReports } from "../../src/backtest/output/merge";
import { readReportFile } from "../../src/backtest/output/read-report";
import { Spool } from "../../src/backtest/output/spool";
import { checkWritable, writeStreamed } from "../../src/backtest/output/streamed-file";
import { findingText, summaryText } from "../../src/backtest/output/terminal";
import { rendered, report, transaction } from "./support/reports";

const HOSTILE = '</pre><script>alert("x")</script>\u001b[2J\u202e\u2028';
const violation = (blockNumber: number, text = "Broken") =>
  transaction(blockNumber, {
    result: "assertionFailed",
    outOfGas: false,
    reason: text,
    explanation: text,
  });
const unknown = transaction(2, { result: "unknownError", runs: [], reason: "Lost" });

function shard(index: number, fields: object = {}) {
  const blocks = { fromBlock: 2 * index - 1, toBlock: 2 * index };
  const part = { index, count: 2, fromBlock: 1, toBlock: 4 };
  return {
    file: `${index}.json`,
    report: report([transaction(2 * index)], { ...blocks, shard: part, ...fields }),
  };
}

describe("backtest reports", () => {
  let folder: string;
  before(() => void (folder = fs.mkdtempSync(path.join(os.tmpdir(), "backtest-reports-"))));
  after(() => fs.rmSync(folder, { recursive: true }));

  it("exits with 2 for a violation, else 1 for a gap, else 0", () => {
    const reports = [
      report([violation(1), unknown], { complete: false }),
      report([unknown]),
      report([transaction(1)], { complete: false }),
      report([transaction(1), transaction(2, { result: "replayFailure" })]),
    ];
    assert.deepEqual(reports.map(exitStatusOf), [2, 1, 1, 0]);
  });

  it("says so when no assertion ran", () => {
    assert.match(summaryText(report([])), /No assertion ran/);
  });

  it("names on the page an assertion that never ran, beside one that passed", async () => {
    const passed = report([transaction(1)]);
    passed.assertions.push({ ...passed.assertions[0], label: "Idle" });
    assert.deepEqual((await rendered(htmlOf, passed)).match(/\w+(?= on 0x1+ never ran)/g), [
      "Idle",
    ]);
  });

  it("reads back what it wrote, also as Windows saves it", async () => {
    for (const written of [report([]), report([transaction(1), violation(3, HOSTILE)])]) {
      const file = path.join(folder, "saved.json");
      const text = (await rendered(jsonOf, written)).replaceAll("\n", "\r\n");
      fs.writeFileSync(file, `\ufeff${text}`, "utf16le");
      assert.deepEqual(await readReportFile(file), written);
    }
  });

  it("keeps text from a chain as text, in the page and in the terminal", async () => {
    const hostile = report([violation(1, HOSTILE)], { warnings: [HOSTILE], stopReason: HOSTILE });
    hostile.assertions[0].label = hostile.transactions[0].runs[0].label = HOSTILE;
    const page = await rendered(htmlOf, hostile);
    assert.doesNotMatch(page, /<script|\u202e/);
    assert.match(page, /&#60;script&#62;alert/);
    for (const text of [page, findingText(hostile.transactions[0])!, summaryText(hostile)]) {
      assert.ok(!text.includes("\u001b[2J"));
    }
  });

  it("draws totals, a timeline and gas against the limit in a page that loads nothing", async () => {
    const page = await rendered(htmlOf, report([transaction(1), unknown, violation(3)]));
    assert.match(page, /<div class="assertionFailed"><b>1<\/b>/);
    assert.match(page, /title="Block 3: 1 assertionFailed".*title="Block 4: none"/);
    assert.match(page, /<td>60,000<\/td><td>90,000<\/td>\s*<td>300,000<\/td>\s*<td>.*30\.0%<\/td>/);
    assert.match(page, /Violations[^]*Broken[^]*Unknown errors[^]*Lost/);
    assert.doesNotMatch(page, /src=|href=|url\(|@import|https?:/);
  });

  it("draws a million blocks in at most 120 columns", async () => {
    const page = await rendered(htmlOf, report([transaction(1e6)], { toBlock: 1e6 }));
    assert.equal(page.match(/<div title="Blocks /g)!.length, 120);
    assert.match(page, /to 1000000: 1 success/);
  });

  it("merges only each shard of one backtest, once", () => {
    for (const [shards, message] of [
      [[], /Name the JSON report of every shard/],
      [[shard(2)], /Shard 1\/2 is missing/],
      [[shard(1), shard(1)], /are both shard 1/],
      [[shard(1), shard(2, { chainId: 10 })], /2\.json and 1\.json differ in their chain/],
      [[shard(1), shard(2, { assertions: [] })], /differ in their assertions/],
      [[shard(1), shard(2, { fromBlock: 4 })], /2\.json does not cover the blocks of its shard/],
    ] as const) {
      assert.throws(() => mergeReports(shards), message);
    }
  });

  it("is incomplete after a merge when a shard is", () => {
    const merged = mergeReports([shard(1), shard(2, { complete: false, stopReason: "Down." })]);
    assert.deepEqual([merged.complete, merged.stopReason], [false, "Shard 2: Down."]);
  });

  it("forgets spooled results that were not committed", async () => {
    const shown: number[] = [];
    const spool = await Spool.open(({ blockNumber }) => shown.push(blockNumber));
    await spool.add([violation(1, `é${HOSTILE}`)]);
    await spool.commit();
    await spool.add([transaction(2)]);
    await spool.discard();
    await spool.add([transaction(3)]);
    await spool.commit();
    const kept = [];
    for await (const it of spool.read()) kept.push(it);
    await spool.close();
    assert.deepEqual(kept, [violation(1, `é${HOSTILE}`), transaction(3)]);
    assert.deepEqual([shown, spool.summary.total], [[1, 3], 2]);
  });

  it("leaves a file as it was when writing fails, and refuses a folder beforehand", async () => {
    const inner = fs.mkdtempSync(path.join(folder, "out-"));
    const file = path.join(inner, "report.json");
    fs.writeFileSync(file, "old");
    async function* failing() {
      yield "new";
      throw new Error("No space");
    }
    await assert.rejects(writeStreamed(file, failing()), /Cannot write .*No space/);
    await checkWritable(file);
    assert.deepEqual(
      [fs.readdirSync(inner), fs.readFileSync(file, "utf8")],
      [["report.json"], "old"],
    );
    await assert.rejects(checkWritable(inner), /no file's name/);
    await assert.rejects(checkWritable(path.join(file, "below")), /Cannot write/);
  });

  it("shows progress in CI as a plain line every ten seconds, with the time left", () => {
    const lines: string[] = [];
    let now = 0;
    const progress = new Progress({ write: (line: string) => lines.push(line) } as any, () => now);
    for (const done of [0, 1, 2, 3, 100]) {
      now = done * 6000;
      progress.update(done, 100);
    }
    assert.deepEqual(lines, [
      "Replayed 0/100 blocks (0%)\n",
      "Replayed 2/100 blocks (2%), 10 min left\n",
      "Replayed 100/100 blocks (100%)\n",
    ]);
  });
});
