import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";

import type { z } from "zod";

import { messageOf } from "../errors";

/** Values by a key that includes a block's hash or a hash of the value, so none is ever stale. */
export interface Cache {
  /** Nothing when the entry is missing, damaged or of another version. */
  read<Shape extends z.ZodType>(key: string, shape: Shape): Promise<z.infer<Shape> | undefined>;
  write(key: string, value: unknown): Promise<void>;
}

export const NO_CACHE: Cache = { read: async () => undefined, write: async () => {} };

const FORMAT = "hardhat-credible/backtest-cache version 1";
const LARGEST_ENTRY = 256 * 1024 * 1024;

function digest(...parts: string[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}

/** The checksum covers the key, so that a file under another's name is damaged too. */
function firstLine(key: string, json: string): string {
  return `${FORMAT} ${digest(key, json)}\n`;
}

/** One file to an entry. Processes may share the folder, and be killed at any moment. */
export class DiskCache implements Cache {
  constructor(
    private readonly folder: string,
    private readonly warn: (warning: string) => void,
  ) {}

  async read<Shape extends z.ZodType>(
    key: string,
    shape: Shape,
  ): Promise<z.infer<Shape> | undefined> {
    try {
      const file = this.fileOf(key);
      if ((await fs.stat(file)).size > LARGEST_ENTRY) return undefined;
      const text = await fs.readFile(file, "utf8");
      const json = text.slice(text.indexOf("\n") + 1);
      return text.startsWith(firstLine(key, json)) ? shape.parse(JSON.parse(json)) : undefined;
    } catch {
      return undefined;
    }
  }

  /** The checksum makes a sync needless: what a crash leaves half written is fetched again. */
  async write(key: string, value: unknown): Promise<void> {
    const file = this.fileOf(key);
    const draft = `${file}.${randomUUID()}`;
    const json = JSON.stringify(value);
    try {
      await fs.mkdir(path.dirname(file), { recursive: true });
      await fs.writeFile(draft, firstLine(key, json) + json);
      await fs.rename(draft, file);
    } catch (error) {
      await fs.rm(draft, { force: true }).catch(() => {});
      const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error);
      this.warn(
        `The cache cannot be written (${reason}), so a rerun will fetch everything again. ` +
          "Choose another folder with --cache-dir.",
      );
    }
  }

  private fileOf(key: string): string {
    const name = digest(key);
    return path.join(this.folder, name.slice(0, 2), name.slice(2, 40));
  }
}
