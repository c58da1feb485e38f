import { randomUUID } from "node:crypto";
import fs, { type FileHandle } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { Readable } from "node:stream";

import { CredibleError, messageOf } from "../../errors";
import { emptySummary, tally } from "../results";
import type { BacktestSummary, BacktestTransaction } from "../types";
import type { ResultSink } from "../judge-range";

const CHUNK_BYTES = 65_536;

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
    private readonly file: FileHandle,
    private readonly onCommitted: (transaction: BacktestTransaction) => void,
  ) {}

  static async open(onCommitted: (transaction: BacktestTransaction) => void): Promise<Spool> {
    const name = path.join(os.tmpdir(), `backtest-${randomUUID()}`);
    const file = await fs.open(name, "wx+", 0o600).catch(cannotSpool);
    // A file without a name goes with the process, however that ends.
    await fs.unlink(name).catch(cannotSpool);
    return new Spool(file, onCommitted);
  }

  async add(results: readonly BacktestTransaction[]): Promise<void> {
    const lines = results.map((result) => `${JSON.stringify(result)}\n`).join("");
    // Some versions of readline end a line at these too.
    const text = lines.replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
    for (let rest = Buffer.from(text); rest.length > 0;) {
      const { bytesWritten } = await this.file
        .write(rest, 0, rest.length, this.written)
        .catch(cannotSpool);
      this.written += bytesWritten;
      rest = rest.subarray(bytesWritten);
    }
  }

  async commit(): Promise<void> {
    for await (const transaction of this.between(this.committed, this.written)) {
      this.summary = tally(this.summary, transaction);
      this.onCommitted(transaction);
    }
    this.committed = this.written;
  }

  async discard(): Promise<void> {
    this.written = this.committed;
  }

  read(): AsyncIterable<BacktestTransaction> {
    return this.between(0, this.committed);
  }

  async close(): Promise<void> {
    await this.file.close();
  }

  /** A stream of the handle's own would close it at its end, or else hold on to it for good. */
  private async *chunks(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const buffer = Buffer.alloc(Math.min(CHUNK_BYTES, end - position));
      const { bytesRead } = await this.file.read({ buffer, position }).catch(cannotSpool);
      if (bytesRead === 0) cannotSpool("the file was cut short");
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  private async *between(start: number, end: number): AsyncGenerator<BacktestTransaction> {
    const input = Readable.from(this.chunks(start, end));
    for await (const line of readline.createInterface({ input })) {
      yield JSON.parse(line) as BacktestTransaction;
    }
  }
}
