import type { Judgement } from "../../engine/judge";
import type { Call, Step } from "../step";
import { steer } from "./hints";
import { type Finding, type Played, Sequence } from "./sequence";
import type { Simulator } from "./simulator";

export interface PlayOptions {
  /** Whether hints are asked again, or calls are made with the arguments that they have. */
  readonly askHints: boolean;
  /** Steps that come first, and need not be executed again. */
  readonly prefix?: readonly Played[];
  readonly onCall?: (call: Call, outcome: Judgement | string, index: number) => void;
}

/** Runs given steps up to the first violation. */
export async function play(
  simulator: Simulator,
  steps: readonly Step[],
  { askHints, prefix, onCall }: PlayOptions,
): Promise<Finding | undefined> {
  const sequence = await Sequence.begin(simulator, prefix);
  for (const [index, step] of steps.entries()) {
    if (step.kind === "wait") {
      sequence.wait(step);
      continue;
    }
    const call = askHints ? await steer(step, sequence) : step;
    if (call === undefined) continue;
    const judgement = await sequence.judge(call);
    onCall?.(call, judgement, index);
    if (typeof judgement === "string" || judgement.status === "reverted") continue;
    if (judgement.status === "violated") return { played: sequence.played, call, judgement };
    sequence.accept(call, judgement);
  }
  return undefined;
}
