import { createReadStream } from "node:fs";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";

import { CredibleError, messageOf } from "../../errors";
import { emptySummary, tally } from "../results";
import type { BacktestSummary, BacktestTransaction } from "../types";
import type { ResultSink } from "../judge-range";

function cannotSpool(error: unknown): never {
  throw new CredibleError(
    `Cannot keep the results in the temporary folder: ${messageOf(error)}. ` +
      "Free some space, or set TMPDIR to another folder.",
  );
}

/** Keeps results in a temporary file, a line for each, so that memory does not grow with the range. */
export class Spool implements ResultSink {
  /** Of what is committed. */
  summary: BacktestSummary = emptySummary();
  /** In bytes. */
  private written = 0;
  private committed = 0;

  private constructor(
    private readonly file: string,
    private readonly onCommitted: (transaction: BacktestTransaction) => void,
  ) {}

  static async open(onCommitted: (transaction: BacktestTransaction) => void): Promise<Spool> {
    const folder = await fs.mkdtemp(path.join(os.tmpdir(), "backtest-")).catch(cannotSpool);
    return new Spool(path.join(folder, "results"), onCommitted);
  }

  async add(results: readonly BacktestTransaction[]): Promise<void> {
    const lines = results.map((result) => `${JSON.stringify(result)}\n`).join("");
    // Some versions of readline end a line at these too.
    const text = lines.replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
    await fs.appendFile(this.file, text).catch(cannotSpool);
    this.written += Buffer.byteLength(text);
  }

  async commit(): Promise<void> {
    for await (const transaction of this.between(this.committed, this.written)) {
      this.summary = tally(this.summary, transaction);
      this.onCommitted(transaction);
    }
    this.committed = this.written;
  }

  async discard(): Promise<void> {
    if (this.written > this.committed) await fs.truncate(this.file, this.committed);
    this.written = this.committed;
  }

  read(): AsyncIterable<BacktestTransaction> {
    return this.between(0, this.committed);
  }

  async close(): Promise<void> {
    await fs.rm(path.dirname(this.file), { recursive: true, force: true });
  }

  private async *between(start: number, end: number): AsyncGenerator<BacktestTransaction> {
    if (start === end) return;
    const input = createReadStream(this.file, { start, end: end - 1 });
    for await (const line of readline.createInterface({ input })) {
      yield JSON.parse(line) as BacktestTransaction;
    }
  }
}
