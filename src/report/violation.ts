import type { Judgement } from "../engine/judge";
import { verdictOf } from "../engine/summarize";
import type { VerdictRun } from "../engine/verdict";
import type { CredibleConfig } from "../project/config";
import type { Project } from "../project/project";
import { printable } from "./text";

const RUNS_SHOWN = 3;

/** What reports draw on to put names to things, and how much they should say. */
export interface ReportContext {
  readonly project: Project;
  readonly config: CredibleConfig;
}

function describeRun({ label, fn, reason = "", adopter, trigger, callId }: VerdictRun): string {
  return [
    `Assertion ${printable(label)}.${printable(fn)} failed: ${printable(reason)}`,
    `  adopter  ${adopter}`,
    `  trigger  ${trigger}${callId === undefined ? "" : ` (call ${callId})`}`,
  ].join("\n");
}

/** The short account of a violation, for an error message or a node's log. */
export async function describeViolation(
  judgement: Judgement,
  context: ReportContext,
): Promise<string> {
  void context;
  const failed = verdictOf(judgement).runs.filter(({ outcome }) => outcome !== "passed");
  const more =
    failed.length > RUNS_SHOWN ? [`and ${failed.length - RUNS_SHOWN} more failed runs`] : [];
  return [...failed.slice(0, RUNS_SHOWN).map(describeRun), ...more].join("\n");
}
