import type { Run } from "../../engine/judge";
import type { Branch, Edge } from "../coverage/branch-coverage";
import { failedRuns, type Finding } from "../execution/sequence";

export const MOST_VIOLATIONS = 256;

/** The assertion function and how it failed. All the instances of an `every` count as one. */
export function failureOf({ registration: { id, isInstance }, fn, outcome }: Run): string {
  return `${isInstance ? id.split("/")[0] : id} ${fn} ${outcome}`;
}

/** The failure with its reason. Running out of gas is one failure, however much was used. */
export function exactFailureOf(run: Run): string {
  return `${failureOf(run)} ${run.outcome === "failed" ? run.reason : ""}`;
}

/** The failure with its reason, less the numbers and addresses in that. */
export function failurePatternOf(run: Run): string {
  const reason = run.outcome === "failed" ? run.reason : undefined;
  const pattern = reason?.replace(/0x[\da-f]*|-?\d[\d,.]*/gi, "#");
  return `${failureOf(run)} ${run.revertData?.slice(0, 10)} ${pattern}`;
}

/**
 * Collects one finding for each distinct violation. A number in a reason may be an amount, which
 * says nothing new, or the code of another fault. It counts as the latter when the transaction took
 * an edge that no earlier violation with such a reason took.
 */
export class DistinctViolations {
  readonly findings: Finding[] = [];
  private readonly exact = new Set<string>();
  private readonly edgesByPattern = new Map<string, Set<Edge>>();

  constructor(private readonly most: number) {}

  get isFull(): boolean {
    return this.findings.length >= this.most;
  }

  add(found: Omit<Finding, "run">, path: readonly Branch[]): void {
    for (const run of failedRuns(found.judgement)) {
      const [exact, pattern] = [exactFailureOf(run), failurePatternOf(run)];
      const known = this.edgesByPattern.get(pattern);
      const isNew = !this.exact.has(exact) && !(known && path.every(({ edge }) => known.has(edge)));
      if (!isNew || this.isFull) continue;
      this.exact.add(exact);
      this.edgesByPattern.set(
        pattern,
        new Set([...(known ?? []), ...path.map(({ edge }) => edge)]),
      );
      this.findings.push({ ...found, run });
    }
  }
}
