import type { Judgement } from "../../engine/judge";
import type { Call, Step } from "../step";
import { HintError, applyHint } from "./apply-hints";
import { type Finding, type ExecutedStep, Sequence } from "./sequence";
import type { BaseChain } from "./base-chain";

export interface RunOptions {
  /** Whether hints are asked again, or calls are made with the arguments that they have. */
  readonly askHints: boolean;
  /** Steps that come first, and need not be executed again. */
  readonly prefix?: readonly ExecutedStep[];
  readonly onCall?: (call: Call, outcome: Judgement | string, index: number) => void;
}

/** Given steps may lead a hint to a state that it was never meant for. Its call is then left out. */
function unlessHintError(error: unknown): undefined {
  if (error instanceof HintError) return undefined;
  throw error;
}

/** Runs given steps up to the first violation. */
export async function runSteps(
  chain: BaseChain,
  steps: readonly Step[],
  { askHints, prefix, onCall }: RunOptions,
): Promise<Finding | undefined> {
  const sequence = await Sequence.begin(chain, prefix);
  for (const [index, step] of steps.entries()) {
    if (step.kind === "wait") {
      sequence.wait(step);
      continue;
    }
    const call = askHints ? await applyHint(step, sequence).catch(unlessHintError) : step;
    if (call === undefined) continue;
    const judgement = await sequence.judge(call);
    onCall?.(call, judgement, index);
    if (typeof judgement === "string" || judgement.status === "reverted") continue;
    if (judgement.status === "violated") return { executed: sequence.executed, call, judgement };
    sequence.accept(call, judgement);
  }
  return undefined;
}
