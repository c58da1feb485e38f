// Loaded with the plugin, so it imports no library.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import type { Verdict } from "../engine/verdict";
import { type Note, type SummaryRow, Tally } from "./tally";

/** Tells workers where to leave their rows: the collecting process's id, a colon, and a folder. */
const SPOOL = "CREDIBLE_SUMMARY_SPOOL";

let collecting: Tally | undefined;

/** A node that a test starts inherits the variable too, but its verdicts reach us through that test. */
function spoolOfWorker(): string | undefined {
  const [, parent, folder] = /^(\d+):(.+)$/.exec(process.env[SPOOL] ?? "") ?? [];
  return Number(parent) === process.ppid ? folder : undefined;
}

function note(rows: readonly Note[]): void {
  if (collecting) return rows.forEach((row) => collecting?.add(row));
  const spool = spoolOfWorker();
  if (spool === undefined || rows.length === 0) return;
  // At once, since a test runner ends its workers without warning.
  fs.appendFileSync(path.join(spool, String(process.pid)), `${JSON.stringify(rows)}\n`);
}

/** Gives each of a label's functions a row, so that one that never runs is seen. */
export function noteRegistration(registration: {
  readonly label: string;
  readonly triggers: readonly { readonly fn: string }[];
  readonly every?: readonly string[];
}): void {
  const { label, triggers, every } = registration;
  note(triggers.map(({ fn }) => ({ label, fn, runs: 0, violations: 0 })));
  if (every) note([{ label, instances: [] }]);
}

export function noteInstances(instances: readonly { label: string; address: string }[]): void {
  note(instances.map(({ label, address }) => ({ label, instances: [address] })));
}

export function noteVerdict({ runs, unguarded }: Verdict): void {
  note(
    runs.map(({ label, fn, outcome, gasUsed, gasLimit }) => ({
      label,
      fn,
      runs: 1,
      violations: outcome === "passed" ? 0 : 1,
      ...(unguarded && outcome !== "passed" && { unguarded }),
      ...(gasUsed > 0n && { gas: { highest: Number(gasUsed), limit: Number(gasLimit) } }),
    })),
  );
}

function addSpooled(tally: Tally, spool: string): void {
  for (const file of fs.readdirSync(spool)) {
    // What follows the last line break is empty, or was cut off when its worker was ended.
    const lines = fs.readFileSync(path.join(spool, file), "utf8").split("\n").slice(0, -1);
    for (const line of lines) (JSON.parse(line) as Note[]).forEach((row) => tally.add(row));
  }
}

/**
 * Counts the runs of assertions while `tests` runs.
 * @param inWorkers Whether the tests run in child processes of this one.
 */
export async function collect<Result>(
  tests: () => Promise<Result>,
  { inWorkers }: { readonly inWorkers: boolean },
): Promise<{ result: Result; rows: SummaryRow[] }> {
  const tally = new Tally();
  const outer = { collecting, spool: process.env[SPOOL] };
  const spool = inWorkers ? fs.mkdtempSync(path.join(os.tmpdir(), "credible-summary-")) : undefined;
  collecting = tally;
  if (spool) process.env[SPOOL] = `${process.pid}:${spool}`;
  try {
    const result = await tests();
    if (spool) addSpooled(tally, spool);
    return { result, rows: tally.rows() };
  } finally {
    collecting = outer.collecting;
    if (outer.spool === undefined) delete process.env[SPOOL];
    else process.env[SPOOL] = outer.spool;
    if (spool) fs.rmSync(spool, { recursive: true, force: true });
  }
}
