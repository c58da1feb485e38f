import { toBytes } from "../chain/hex";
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
  /** Whether it is a call of `require`, `assert` or `revert`. */
  readonly reverts: boolean;
}

const LONGEST_EXCERPT = 200;
const PUSH1 = 0x60;
const PUSH32 = 0x7f;

/** Dispatch code and shared routines are put down to a whole definition, which says nothing. */
const DEFINITION = /^(abstract|contract|library|function|modifier)\s/;

/** By program counter, for the instructions that belong to a statement or an expression. */
export function spansOf({ sourceMap, files }: BuildDetails, runtimeCode: string): Map<number, Span> {
  const code = toBytes(runtimeCode);
  const spans = new Map<number, Span>();
  let fields = [0, 0, -1];
  let pc = 0;
  for (const entry of sourceMap.split(";")) {
    // An empty field repeats that of the entry before.
    const given = entry.split(":");
    fields = fields.map((previous, at) => (given[at] ? Number(given[at]) : previous));
    const [start = 0, length = 0, id = -1] = fields;
    const file = files.get(id);
    const opening = file?.content.toString("latin1", start, start + 10) ?? "";
    if (file && start >= 0 && !DEFINITION.test(opening))
      spans.set(pc, { file, start, length, reverts: /^(require|assert|revert)\b/.test(opening) });
    const opcode = code[pc] ?? 0;
    pc += 1 + (opcode >= PUSH1 && opcode <= PUSH32 ? opcode - PUSH1 + 1 : 0);
  }
  return spans;
}

export function excerpt(text: string): string {
  const flat = text.replace(/\s+/g, " ").replace(/\( /g, "(").replace(/ \)/g, ")").trim();
  return flat.length > LONGEST_EXCERPT ? `${flat.slice(0, LONGEST_EXCERPT)}…` : flat;
}

/** Shows the span's first line or, for a `require` or a `revert`, all of its lines. */
export function locationOf({ file: { name, content }, start, length, reverts }: Span): SourceLocation {
  const before = content.toString("utf8", 0, start).split("\n");
  const end = content.indexOf("\n", reverts ? start + length : start);
  const rest = content.toString("utf8", start, end === -1 ? undefined : end);
  return { file: name, line: before.length, source: excerpt(before.at(-1)! + rest) };
}
