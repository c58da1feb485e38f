import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import fc from "fast-check";

import { DiskCache } from "../../src/backtest/cache";
import { htmlOf } from "../../src/backtest/output/html";
import { mergeReports } from "../../src/backtest/output/merge";
import { readReport } from "../../src/backtest/output/read-report";
import { findingText, summaryText } from "../../src/backtest/output/terminal";
import { SAVED_STATE } from "../../src/backtest/replay/parent-state";
import { CredibleError } from "../../src/errors";
import { rendered, report, transaction } from "./support/reports";

const RUNS = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

const SOURCE = report(
  [transaction(1), transaction(3, { result: "assertionFailed", reason: "No", explanation: "No" })],
  { shard: { index: 1, count: 1, fromBlock: 1, toBlock: 4 }, warnings: ["Careful"] },
);

/** Reads, merges and shows a report. Any other throw than a CredibleError fails. */
async function outcomeOf(text: string): Promise<"read" | "refused"> {
  let shown: (string | undefined)[];
  let outcome: "read" | "refused" = "read";
  try {
    const merged = mergeReports([{ file: "fuzz", report: readReport(text, "fuzz") }]);
    const page = await rendered(htmlOf, merged);
    assert.doesNotMatch(page, /<script/);
    shown = [page, summaryText(merged), ...merged.transactions.map(findingText)];
  } catch (error) {
    if (!(error instanceof CredibleError)) throw error;
    assert.match(error.message, /^(fuzz|Shard)\b/);
    [shown, outcome] = [[error.message], "refused"];
  }
  assert.ok(!["\u001b[2J", "\u202e"].some((it) => shown.join().includes(it)));
  return outcome;
}

function pathsIn(value: unknown, prefix: string[] = []): string[][] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    [...prefix, key],
    ...pathsIn(inner, [...prefix, key]),
  ]);
}

const VALUE = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(undefined, 0, 2, -1, 9999, 2 ** 53 - 1, 1e308, "<script>\u001b[2J\u202e"),
);

/** Replaces a stretch of the bytes with others. */
function spliced(bytes: Buffer) {
  return fc
    .tuple(fc.nat(bytes.length), fc.nat(40), fc.uint8Array({ maxLength: 8 }))
    .map(([at, cut, added]) =>
      Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]),
    );
}

describe("the backtest's readers, on any input", () => {
  it("give a report or a named error when fields are replaced", async () => {
    const outcomes = new Set();
    const edits = fc.array(fc.tuple(fc.constantFrom(...pathsIn(SOURCE)), VALUE), { maxLength: 2 });
    const property = fc.asyncProperty(edits, async (changes) => {
      const json: any = structuredClone(SOURCE);
      for (const [keys, value] of changes) {
        const parent = keys.slice(0, -1).reduce((inner, key) => inner?.[key], json);
        if (parent?.constructor === Object || Array.isArray(parent)) parent[keys.at(-1)!] = value;
      }
      outcomes.add(await outcomeOf(JSON.stringify(json)));
    });
    await fc.assert(property, RUNS);
    assert.equal(outcomes.size, 2);
  });

  it("give a report or a named error when bytes are replaced", async () => {
    const bytes = spliced(Buffer.from(JSON.stringify(SOURCE)));
    await fc.assert(
      fc.asyncProperty(bytes, async (it) => void (await outcomeOf(it.toString()))),
      RUNS,
    );
  });

  it("refuse deep nesting and a long list of wrong items", async () => {
    const deep = "[".repeat(200_000) + "]".repeat(200_000);
    for (const list of [deep, JSON.stringify(Array(300_000).fill({}))]) {
      const text = JSON.stringify({ ...SOURCE, transactions: "@" }).replace('"@"', list);
      assert.equal(await outcomeOf(text), "refused");
    }
  });

  it("give the value that was cached, or nothing", async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "backtest-cache-"));
    const cache = new DiskCache(folder, assert.fail);
    const value = { accounts: [["0x01", { nonce: "0x1", balance: "0x2" }]], words: [["a", "0x3"]] };
    await cache.write("key", value);
    const file = path.join(folder, fs.readdirSync(folder, { recursive: true }).at(-1) as string);
    const whole = fs.readFileSync(file);
    assert.deepEqual(await cache.read("key", SAVED_STATE), value);

    const property = fc.asyncProperty(fc.oneof(spliced(whole), fc.uint8Array()), async (bytes) => {
      fs.writeFileSync(file, bytes);
      assert.deepEqual(
        await cache.read("key", SAVED_STATE),
        whole.equals(bytes) ? value : undefined,
      );
    });
    await fc.assert(property, RUNS).finally(() => fs.rmSync(folder, { recursive: true }));
  });
});
