import type { Address } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import type { Cheats } from "./cheats";

export interface ExpectedEmit {
  /** The depth of the call that it is about. */
  readonly depth: number;
  /** Whether to compare topics 1, 2 and 3, and the data. */
  readonly checks: readonly boolean[];
  readonly emitter?: Address;
  /** How many logs must match. With 0, none may. */
  readonly count: bigint;
  readonly seen: bigint;
  /** The first log after the cheatcode, which shows what to expect. */
  readonly template?: Log;
}

function matches({ template, checks, emitter }: ExpectedEmit, log: Log): boolean {
  if (template?.topics.length !== log.topics.length) return false;
  return (
    (emitter === undefined || emitter === log.address) &&
    log.topics.every((topic, at) => checks[at - 1] === false || topic === template.topics[at]) &&
    (!checks[3] || log.data === template.data)
  );
}

function isMet({ template, count, seen }: ExpectedEmit): boolean {
  return template !== undefined && (count === 0n ? seen === 0n : seen >= count);
}

/** Takes a log as a template, or else holds it against the expectations, which are met in order. */
export function observeLog(cheats: Cheats, log: Log): void {
  const all = cheats.expectedEmits;
  const blank = all.findLast(({ template }) => template === undefined);
  const next = all.find(({ seen, count }) => seen < count);
  cheats.expectedEmits = all.map((expected) => {
    if (blank) return expected === blank ? { ...expected, template: log } : expected;
    const counts = (expected === next || expected.count === 0n) && matches(expected, log);
    return counts ? { ...expected, seen: expected.seen + 1n } : expected;
  });
}

function complaint(all: readonly ExpectedEmit[]): string | undefined {
  const unmet = all.find((expected) => !isMet(expected));
  if (unmet === undefined) return undefined;
  const { seen, count } = unmet;
  if (count === 0n && seen > 0n) return "log emitted but expected 0 times";
  return seen === 0n ? "log != expected log" : `log emitted ${seen} times, expected ${count}`;
}

/** Ends the expectations when a call at their depth has returned, and says what was wrong. */
export function settleEmits(cheats: Cheats, depth: number): string | undefined {
  const all = cheats.expectedEmits;
  if (!all.some((expected) => expected.depth === depth)) return undefined;
  const problem = complaint(all);
  if (problem === undefined) cheats.expectedEmits = [];
  return problem;
}

/** What is wrong with the expectations that are left when a test ends. */
export function leftoverEmits({ expectedEmits }: Cheats): string | undefined {
  return expectedEmits.every(isMet)
    ? undefined
    : "expected an emit, but no logs were emitted afterwards. you might have mismatched events or not enough events were emitted";
}
