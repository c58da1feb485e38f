// From the jumps that were made to the lines of source that ran.
import { buildDetailsOf, type SourceFile } from "../../report/build-info";
import type { KnownContract } from "../../report/catalog";
import { type Instruction, instructionsOf, spansOf } from "../../report/source-map";
import { contractsAt } from "../setup/default-targets";
import type { Campaign } from "../setup/run-setup";
import type { JumpCounts } from "./branch-coverage";

export interface LineCoverage {
  /** How often each line ran, by file and line number. */
  readonly files: ReadonlyMap<string, ReadonlyMap<number, number>>;
  /** The names of the targets whose source the project does not have. */
  readonly withoutSource: readonly string[];
}

const [JUMP, JUMPI, JUMPDEST] = [0x56, 0x57, 0x5b];
/** STOP, JUMP, RETURN, REVERT, INVALID and SELFDESTRUCT: nothing runs on after them. */
const ENDINGS = new Set([0x00, JUMP, 0xf3, 0xfd, 0xfe, 0xff]);

/** How often each instruction ran. Code without a jump in it runs as a whole. */
function hitsOf(instructions: readonly Instruction[], all: readonly JumpCounts[]): number[] {
  const count = (kind: keyof JumpCounts, pc: number): number =>
    all.reduce((sum, counts) => sum + (counts[kind][pc] ?? 0), 0);
  const branchedTo = new Map<number, number>();
  for (const [at, { pc, opcode }] of instructions.entries()) {
    // solc pushes a JUMPI's destination just before it.
    const destination = opcode === JUMPI ? instructions[at - 1]?.pushed : undefined;
    if (destination !== undefined)
      branchedTo.set(destination, (branchedTo.get(destination) ?? 0) + count("taken", pc));
  }
  // What comes before the first JUMPI belongs to no line.
  let hits = 0;
  return instructions.map(({ pc, opcode }) => {
    if (opcode === JUMPDEST) hits += count("arrivals", pc) + (branchedTo.get(pc) ?? 0);
    const own = hits;
    if (opcode === JUMPI) hits = count("notTaken", pc);
    else if (ENDINGS.has(opcode)) hits = 0;
    return own;
  });
}

/** Getters and public view functions, which the fuzzer does not call. */
function isView({ file, start, length }: Instruction): boolean {
  const head = file?.content.toString("latin1", start, start + Math.min(length, 600)).split("{")[0];
  if (head === undefined || /^(abstract|contract|library)\s/.test(head)) return false;
  if (!/^function\s/.test(head)) return /\bpublic\b/.test(head);
  return /\b(view|pure)\b/.test(head) && /\b(external|public)\b/.test(head);
}

function lineStarts({ content }: SourceFile): number[] {
  const starts = [0];
  for (let at = content.indexOf("\n"); at !== -1; at = content.indexOf("\n", at + 1))
    starts.push(at + 1);
  return starts;
}

/** Nothing when the contract's build is gone. */
async function linesOf(
  contract: KnownContract,
  counts: readonly JumpCounts[],
  { context }: Campaign,
): Promise<Map<SourceFile, Map<number, number>> | undefined> {
  const details = await buildDetailsOf(context.project, contract);
  if (!details?.sourceMap) return undefined;
  // A link to a library is a placeholder, which is not hex.
  const code = contract.artifact.deployedBytecode.replace(/__\$.{34}\$__/g, "0".repeat(40));
  const instructions = instructionsOf(details, code);
  const spans = spansOf(details, code);
  const hits = hitsOf(instructions, counts);
  const views = instructions.filter(isView);
  const starts = new Map([...details.files.values()].map((file) => [file, lineStarts(file)]));

  const files = new Map<SourceFile, Map<number, number>>();
  for (const [at, { pc }] of instructions.entries()) {
    const span = spans.get(pc);
    if (span === undefined) continue;
    const { file, start } = span;
    const isInside = (view: Instruction): boolean =>
      view.file === file && view.start <= start && start < view.start + view.length;
    if (hits[at] === 0 && views.some(isInside)) continue;
    const lines = files.get(file) ?? new Map<number, number>();
    const line = starts.get(file)!.findLastIndex((lineStart) => lineStart <= start) + 1;
    files.set(file, lines.set(line, Math.max(lines.get(line) ?? 0, hits[at]!)));
  }
  return files;
}

/** @param counts Those of each worker, by `source:Contract`. */
export async function lineCoverage(
  counts: readonly ReadonlyMap<string, JumpCounts>[],
  campaign: Campaign,
): Promise<LineCoverage> {
  const { setup, chain } = campaign;
  const files = new Map<string, Map<number, number>>();
  const hasSource = new Map<KnownContract, boolean>();
  async function add(contract: KnownContract): Promise<void> {
    if (hasSource.has(contract)) return;
    const own = counts.flatMap((each) => each.get(contract.fullName) ?? []);
    const found = await linesOf(contract, own, campaign);
    hasSource.set(contract, found !== undefined);
    for (const [{ name }, lines] of found ?? []) {
      const sums = files.get(name) ?? new Map<number, number>();
      for (const [line, hits] of lines) sums.set(line, (sums.get(line) ?? 0) + hits);
      files.set(name, new Map([...sums].sort(([a], [b]) => a - b)));
    }
  }

  await chain.rewind();
  const withoutSource: string[] = [];
  for (const { name, address } of setup.targets) {
    const contracts = await contractsAt(address, setup.catalog, chain.firstExecutionEnv);
    for (const contract of contracts) await add(contract);
    if (!contracts.some((contract) => hasSource.get(contract))) withoutSource.push(name);
  }
  for (const contract of setup.created.contracts) await add(contract);
  return { files: new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1))), withoutSource };
}
