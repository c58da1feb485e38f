import type { Log } from "../../chain/receipt";
import type { CheatcodeState, ExpectedEmit } from "./cheatcode-state";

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

/** The first log after `expectEmit` is its template. Later logs must match the templates in order. */
export function observeLog(cheats: CheatcodeState, log: Log): void {
  const all = cheats.expectedEmits;
  const withoutTemplate = all.findLast(({ template }) => template === undefined);
  const next = all.find(({ seen, count }) => seen < count);
  cheats.expectedEmits = all.map((expected) => {
    if (withoutTemplate)
      return expected === withoutTemplate ? { ...expected, template: log } : expected;
    const counts = (expected === next || expected.count === 0n) && matches(expected, log);
    return counts ? { ...expected, seen: expected.seen + 1n } : expected;
  });
}

function mismatch(all: readonly ExpectedEmit[]): string | undefined {
  const unmet = all.find((expected) => !isMet(expected));
  if (unmet === undefined) return undefined;
  const { seen, count } = unmet;
  if (count === 0n && seen > 0n) return "log emitted but expected 0 times";
  return seen === 0n ? "log != expected log" : `log emitted ${seen} times, expected ${count}`;
}

/** Ends the expectations when a call at their depth has returned, and says what was wrong. */
export function checkExpectedEmits(cheats: CheatcodeState, depth: number): string | undefined {
  const all = cheats.expectedEmits;
  if (!all.some((expected) => expected.depth === depth)) return undefined;
  const problem = mismatch(all);
  if (problem === undefined) cheats.expectedEmits = [];
  return problem;
}

/** What is wrong with the expectations that are left when a test ends. */
export function unmetEmits({ expectedEmits }: CheatcodeState): string | undefined {
  return expectedEmits.every(isMet)
    ? undefined
    : "expected an emit, but no logs were emitted afterwards. you might have mismatched events or not enough events were emitted";
}
