import { hasFailedRun, type Judgement } from "../../engine/judge";
import type { BranchCoverage } from "../coverage/branch-coverage";
import type { Campaign } from "../setup/run-setup";
import type { Send, Step } from "../step";
import { applyHints, HintError } from "./apply-user-hints";
import { type ExecutedStep, failedRuns, type Finding, type MadeCall, Sequence } from "./sequence";

export interface RunOptions {
  /** Whether hints are asked again, or calls are made with the arguments that they have. */
  readonly askHints: boolean;
  /** Steps that come first, and need not be executed again. */
  readonly prefix?: readonly ExecutedStep[];
  /** Its `path` is afterwards that of the last transaction. */
  readonly coverage?: BranchCoverage;
  readonly onSend?: (
    send: Send,
    outcome: Judgement | string,
    made: readonly MadeCall[],
    index: number,
  ) => void;
}

/** Given steps may lead a hint to a state that it was never meant for. Its call is then left out. */
function unlessHintError(error: unknown): undefined {
  if (error instanceof HintError) return undefined;
  throw error;
}

/** Runs given steps up to the first violation. */
export async function runSteps(
  campaign: Campaign,
  steps: readonly Step[],
  { askHints, prefix, coverage, onSend }: RunOptions,
): Promise<Finding | undefined> {
  const sequence = await Sequence.begin(campaign, prefix);
  for (const [index, step] of steps.entries()) {
    if (step.kind === "wait") {
      sequence.wait(step);
      continue;
    }
    const send = askHints ? await applyHints(step, sequence).catch(unlessHintError) : step;
    if (send === undefined) continue;
    const judgement = await sequence.judge(send, coverage?.startTransaction());
    const isInvalid = typeof judgement === "string";
    onSend?.(send, judgement, isInvalid ? [] : sequence.callsMade(send, judgement.trace), index);
    if (isInvalid) continue;
    if (hasFailedRun(judgement))
      return { executed: sequence.executed, last: send, judgement, run: failedRuns(judgement)[0]! };
    if (judgement.trace.success) await sequence.accept(send, judgement);
  }
  return undefined;
}
