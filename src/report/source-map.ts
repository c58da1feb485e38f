import { toBigInt, toBytes } from "../chain/hex";
import type { BuildDetails, SourceFile } from "./build-info";

export interface SourceLocation {
  /** From the project's root. */
  readonly file: string;
  readonly line: number;
  /** The text there, on one line. */
  readonly source?: string;
}

/** The stretch of source that an instruction was compiled from. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly length: number;
  readonly opcode: number;
  /** Whether it is a call of `require`, `assert` or `revert`. */
  readonly reverts: boolean;
  readonly isIf: boolean;
}

/** An instruction with its entry in the source map. Code that solc generates has no file. */
export interface Instruction {
  readonly pc: number;
  readonly opcode: number;
  readonly pushed?: number;
  readonly file?: SourceFile;
  readonly start: number;
  readonly length: number;
}

const LONGEST_EXCERPT = 200;
const PUSH1 = 0x60;
const PUSH32 = 0x7f;

/** Nothing for what solc puts shared code down to: a whole definition, a constant or a literal. */
function spanAt(file: SourceFile, start: number, length: number, opcode: number): Span | undefined {
  const { content } = file;
  const text = content.toString("latin1", start, start + Math.min(length, 80));
  const lineStart = Math.max(content.lastIndexOf("\n", start), start - 200, 0);
  const before = content.toString("latin1", lineStart, start);
  if (/^(abstract|contract|library|function|modifier)\s|^(\d\w*|"[^"]*"?)$/.test(text))
    return undefined;
  if (/\bconstant\b/.test(before)) return undefined;
  // The span of `revert Custom()` leaves out the keyword.
  const reverts = /^(require|assert|revert)\b/.test(text) || /\brevert +$/.test(before);
  return { file, start, length, opcode, reverts, isIf: /^if\b/.test(text) };
}

/** The instructions that the source map covers, which leaves out the data after them. */
export function instructionsOf(
  { sourceMap, files }: BuildDetails,
  runtimeCode: string,
): Instruction[] {
  const code = toBytes(runtimeCode);
  let fields = [0, 0, -1];
  let next = 0;
  return sourceMap.split(";").map((entry) => {
    // An empty field repeats that of the entry before.
    const given = entry.split(":");
    fields = fields.map((previous, at) => (given[at] ? Number(given[at]) : previous));
    const [start = 0, length = 0, id = -1] = fields;
    const [pc, opcode] = [next, code[next] ?? 0];
    const isPush = opcode >= PUSH1 && opcode <= PUSH32;
    next += 1 + (isPush ? opcode - PUSH1 + 1 : 0);
    const pushed = isPush ? Number(toBigInt(code.subarray(pc + 1, next))) : undefined;
    return { pc, opcode, pushed, file: start >= 0 ? files.get(id) : undefined, start, length };
  });
}

/** By program counter, for the instructions that belong to a statement or an expression. */
export function spansOf(details: BuildDetails, runtimeCode: string): Map<number, Span> {
  const spans = new Map<number, Span>();
  for (const { pc, opcode, file, start, length } of instructionsOf(details, runtimeCode)) {
    const span = file && spanAt(file, start, length, opcode);
    if (span) spans.set(pc, span);
  }
  return spans;
}

export function excerpt(text: string): string {
  const flat = text.replace(/\s+/g, " ").replace(/\( /g, "(").replace(/ \)/g, ")").trim();
  return flat.length > LONGEST_EXCERPT ? `${flat.slice(0, LONGEST_EXCERPT)}…` : flat;
}

/** Shows the span's first line or, for a `require` or a `revert`, all of its lines. */
export function locationOf({
  file: { name, content },
  start,
  length,
  reverts,
}: Span): SourceLocation {
  const before = content.toString("utf8", 0, start).split("\n");
  const end = content.indexOf("\n", reverts ? start + length : start);
  const rest = content.toString("utf8", start, end === -1 ? undefined : end);
  return { file: name, line: before.length, source: excerpt(before.at(-1)! + rest) };
}
