import { createHash } from "node:crypto";
import path from "node:path";

import { type Edition, replacementOf } from "../../project/library/edition";
import { readTextFile } from "../../project/text-file";
import { mapImports, versionRanges } from "./directives";
import type { Remappings } from "./remappings";
import { resolveImport, SHIPPED, sourceNameOf } from "./resolve-import";

export interface Source {
  readonly name: string;
  /** Its imports are source names, so a file is one source however its importers spell it. */
  readonly content: string;
  readonly digest: string;
  readonly imports: readonly string[];
  readonly versionRanges: readonly string[];
}

/** Phylax's file of this name runs a shell script, so ours stands in for a vendored one. */
const BACKTESTING = "CredibleTestWithBacktesting.sol";

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** Solidity files, and all that they import. */
export class SourceGraph {
  private readonly sources = new Map<string, Source>();

  constructor(
    private readonly root: string,
    private readonly remappings: Remappings,
    readonly edition: Edition,
  ) {}

  async add(file: string): Promise<Source> {
    const { root, remappings } = this;
    const name = sourceNameOf(root, file);
    const known = this.sources.get(name);
    if (known) return known;

    const replaced = path.basename(file) === BACKTESTING;
    const text =
      replacementOf(file, this.edition) ??
      (await readTextFile(replaced ? path.join(SHIPPED, "credible-std", BACKTESTING) : file));
    const files: string[] = [];
    const content = mapImports(text, (imported) => {
      files.push(resolveImport(root, remappings, file, imported));
      return sourceNameOf(root, files.at(-1)!);
    });
    const imports = files.map((imported) => sourceNameOf(root, imported));
    const digest = digestOf(content);
    const source = { name, content, digest, imports, versionRanges: versionRanges(text) };
    this.sources.set(name, source);
    for (const imported of files) await this.add(imported);
    return source;
  }

  /** These sources and whatever they import, however indirectly. */
  closure(sources: readonly Source[]): Source[] {
    const reached = new Set(sources);
    for (const { imports } of reached) {
      for (const name of imports) reached.add(this.sources.get(name)!);
    }
    return [...reached];
  }
}
