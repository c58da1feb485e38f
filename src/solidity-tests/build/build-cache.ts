import fs from "node:fs/promises";
import path from "node:path";

import { writeTextFile } from "../../project/text-file";
import type { Contract } from "./contract";
import { digestOf } from "./source-graph";

const VERSION = 2;

interface Entry {
  readonly version: number;
  /** Of the source and all that it imports. */
  readonly digest: string;
  readonly contracts: readonly Contract[];
}

/** What one compiler, with its settings, made of each source. */
export class BuildCache {
  constructor(
    private readonly folder: string,
    private readonly compilerKey: string,
  ) {}

  /** Nothing if the entry is absent, outdated or damaged. */
  async read(sourceName: string, digest: string): Promise<readonly Contract[] | undefined> {
    try {
      const entry = JSON.parse(await fs.readFile(this.fileOf(sourceName), "utf8")) as Entry;
      return entry.version === VERSION && entry.digest === digest ? entry.contracts : undefined;
    } catch {
      return undefined;
    }
  }

  write(sourceName: string, digest: string, contracts: readonly Contract[]): Promise<void> {
    const entry: Entry = { version: VERSION, digest, contracts };
    return writeTextFile(this.fileOf(sourceName), JSON.stringify(entry));
  }

  private fileOf(sourceName: string): string {
    return path.join(this.folder, `${digestOf(this.compilerKey + sourceName).slice(0, 32)}.json`);
  }
}
