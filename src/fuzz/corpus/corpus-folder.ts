// The corpus between searches: one file to a sequence, named by its content, so that the folders of
// several machines merge by copying.
import fs from "node:fs/promises";
import path from "node:path";

import { id } from "ethers";

import { toHex } from "../../chain/hex";
import { CredibleError, messageOf } from "../../errors";
import { writeTextFile } from "../../project/text-file";
import { counted } from "../../report/text";
import { CORPUS_FORMAT, formatCase, readCorpusFile } from "../case-file/format";
import { restoreSteps, saveStep } from "../case-file/saved-steps";
import { withoutMetadata } from "../search/bytecode-constants";
import { contractsAt } from "../setup/default-targets";
import type { Campaign } from "../setup/run-setup";
import type { Step } from "../step";

/** How many skipped files get a warning of their own. */
const MOST_WARNINGS = 10;

/** Names the targets' code, whatever their addresses, immutables, comments and source paths. */
export async function codeFingerprint({ setup, chain }: Campaign): Promise<string> {
  const codes: string[] = [];
  for (const { address } of setup.targets) {
    const contracts = await contractsAt(address, setup.catalog, chain.firstExecutionEnv);
    for (const { artifact } of contracts) {
      const linked = artifact.deployedBytecode.slice(2).replace(/__\$.{34}\$__/g, "0".repeat(40));
      codes.push(toHex(withoutMetadata(Buffer.from(linked, "hex"))));
    }
    // Without an artifact, immutables cannot be told from the rest.
    if (contracts.length === 0) codes.push(`${(await chain.state.account(address)).code.length}`);
  }
  return id(codes.sort().join());
}

export class CorpusFolder {
  readonly warnings: string[] = [];
  private readonly names = new Set<string>();
  private isWritable = true;

  private constructor(
    private readonly folder: string,
    private readonly code: string,
    private readonly campaign: Campaign,
  ) {}

  static async open(given: string, campaign: Campaign): Promise<CorpusFolder> {
    const folder = path.resolve(campaign.context.project.root, given);
    await fs.mkdir(folder, { recursive: true }).catch((cause: unknown) => {
      const problem = `Cannot use ${folder} as the corpus: ${messageOf(cause)}. Name a folder.`;
      throw new CredibleError(problem, { cause });
    });
    return new CorpusFolder(folder, await codeFingerprint(campaign), campaign);
  }

  /** The sequences that fit this set-up, shortest first. No file is changed or removed. */
  async load(): Promise<Step[][]> {
    const { setup, chain } = this.campaign;
    const sequences: Step[][] = [];
    const problems: string[] = [];
    let foreign = 0;
    for (const name of (await fs.readdir(this.folder)).sort()) {
      if (!/\.json$/i.test(name)) continue;
      const file = path.join(this.folder, name);
      try {
        const { code, steps } = await readCorpusFile(file);
        if (code.toLowerCase() !== this.code) {
          foreign++;
          continue;
        }
        sequences.push(restoreSteps(steps, setup, chain.start.timestamp, file));
        this.names.add(name);
      } catch (error) {
        if (!(error instanceof CredibleError)) throw error;
        problems.push(`A corpus file is skipped. ${error.message}`);
      }
    }
    const untold = problems.splice(MOST_WARNINGS).length;
    this.warnings.push(...problems);
    if (untold > 0) this.warnings.push(`Also skipped: ${counted(untold, "more corpus file")}.`);
    if (foreign > 0) {
      this.warnings.push(
        `Skipped ${counted(foreign, "corpus file")} in ${this.folder}, made for other code than the targets have now. ` +
          "Empty the folder if that code is gone.",
      );
    }
    return sequences.sort((a, b) => a.length - b.length);
  }

  /** A failure to write is a warning, so that it does not cost the search's result. */
  async save(sequence: readonly Step[]): Promise<void> {
    const steps = sequence.map((step) => saveStep(step, this.campaign.setup));
    const text = formatCase({ format: CORPUS_FORMAT, version: 1, code: this.code, steps });
    const name = `${id(text).slice(2, 18)}.json`;
    if (!this.isWritable || this.names.has(name)) return;
    this.names.add(name);
    await writeTextFile(path.join(this.folder, name), text).catch((error: unknown) => {
      this.isWritable = false;
      this.warnings.push(`The corpus is not saved in full. ${messageOf(error)}`);
    });
  }
}
