import type { Grammar, MatchResult } from "ohm-js";

import { CredibleError } from "../errors";

/** Text in one of our languages, and the name that errors give it: a path, or such as "query". */
export interface SourceText {
  readonly file: string;
  readonly text: string;
  /** Where the text begins, when it is a part of a larger file. Both count from 1. */
  readonly start?: Position;
}

export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface SyntaxLimits {
  readonly characters: number;
  /** Of round, square and curly brackets together. */
  readonly nesting: number;
  /** Matches a string or a comment, in which brackets do not count. */
  readonly opaque: RegExp;
}

const EXCERPT_WIDTH = 80;

export function positionOf({ text, start }: SourceText, offset: number): Position {
  const lines = text.slice(0, offset).split("\n");
  const indent = lines.length === 1 ? (start?.column ?? 1) : 1;
  return { line: (start?.line ?? 1) + lines.length - 1, column: indent + lines.at(-1)!.length };
}

/** The line around an offset, and a caret beneath it. */
function excerpt(text: string, offset: number): string {
  const lineStart = text.slice(0, offset).lastIndexOf("\n") + 1;
  const from = Math.max(lineStart, offset - EXCERPT_WIDTH / 2);
  const line = text.slice(from, from + EXCERPT_WIDTH).split("\n")[0]!;
  return `  ${line.trimEnd()}\n  ${" ".repeat(offset - from)}^`;
}

/** A fault at an offset of a text. Its message is `file:line:column: reason`, then the line. */
export class SourceError extends CredibleError implements Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;

  constructor(
    source: SourceText,
    offset: number,
    readonly reason: string,
  ) {
    const { line, column } = positionOf(source, offset);
    const message = `${source.file}:${line}:${column}: ${reason}\n${excerpt(source.text, offset)}`;
    // A terminal would obey control characters, and each must stay one column wide.
    super(message.replace(/(?!\n)[\p{Cc}\p{Cf}]/gu, " "));
    this.file = source.file;
    this.line = line;
    this.column = column;
  }
}

/** " Did you mean x?" for the known name that is nearest to `name`, or "" when none is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const edits = editsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least && candidate !== name) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean ${nearest}?`;
}

/** The edit distance, in which swapping two neighbours counts as one edit. */
function editsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], rows[i - 1]!];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1]! + Number(a[i - 1] !== b[j - 1]);
      const swapped = isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, replaced, swapped));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}

function checkLimits(source: SourceText, { characters, nesting, opaque }: SyntaxLimits): void {
  if (source.text.length > characters) {
    throw new CredibleError(
      `${source.file} is longer than the size limit of ${characters} characters. Split it.`,
    );
  }
  let depth = 0;
  const tokens = new RegExp(`${opaque.source}|[()[\\]{}]`, "g");
  for (const { 0: token, index } of source.text.matchAll(tokens)) {
    if (/^[)\]}]$/.test(token)) depth = Math.max(0, depth - 1);
    else if (/^[([{]$/.test(token) && ++depth > nesting) {
      const reason = `brackets nest deeper than the depth limit of ${nesting}. Flatten them.`;
      throw new SourceError(source, index, reason);
    }
  }
}

/** What ohm knows of a failure and leaves out of its types. */
interface Failure {
  getRightmostFailurePosition(): number;
  getRightmostFailures(): { isFluffy(): boolean; toString(): string }[];
}

function syntaxError(source: SourceText, failure: Failure): SourceError {
  const offset = failure.getRightmostFailurePosition();
  const failures = failure.getRightmostFailures();
  const needed = failures.filter((each) => !each.isFluffy());
  const expected = [...new Set((needed.length > 0 ? needed : failures).map(String))].sort();
  const [found] = /^(\w{1,40}|[^])/u.exec(source.text.slice(offset, offset + 40)) ?? [];
  const words = failures.flatMap((each) => /^"(\w{2,}):?"$/.exec(String(each))?.[1] ?? []);
  const choices = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(expected);
  return new SourceError(
    source,
    offset,
    found === undefined
      ? `expected ${choices}, but the text ends.`
      : `expected ${choices}, but found ${JSON.stringify(found)}.${didYouMean(found, words)}`,
  );
}

/**
 * Matches a text and turns the match into a tree with `build`, or throws a `SourceError`.
 *
 * Ohm recurses, and the limit on brackets does not bound a rule that recurses without them, such
 * as that of a prefix operator. Write those as lists. A stack overflow is the last resort.
 */
export function parseText<Tree>(
  grammar: Grammar,
  source: SourceText,
  limits: SyntaxLimits,
  build: (match: MatchResult) => Tree,
): Tree {
  checkLimits(source, limits);
  try {
    const match = grammar.match(source.text);
    if (match.failed()) throw syntaxError(source, match as unknown as Failure);
    return build(match);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new CredibleError(`${source.file} nests too deeply to be read. Flatten it.`);
  }
}
