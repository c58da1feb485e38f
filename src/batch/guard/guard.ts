import { CredibleError } from "../../errors";
import { Field } from "../input/field";
import { MAX_STEPS, TOO_MANY_STEPS } from "../input/limits";
import type { Simulated } from "../simulation/simulate";
import type { SentBatch, Step } from "../steps/batch";
import { StepList } from "../steps/read-steps";
import { type BoundOptions, boundsOf } from "./bounds";
import { recordChecks } from "./own-checks";
import { unboundedEffects } from "./unbounded";

export interface GuardOptions extends BoundOptions {
  readonly deployment: string;
}

export interface Guarded {
  readonly batch: SentBatch;
  readonly added: readonly Step[];
  /** What the batch does that a signer must not overlook. */
  readonly warnings: readonly string[];
  /** The effects that no check bounds. */
  readonly unbounded: readonly string[];
}

/** Appends checks that hold the batch to the effects that it had in a simulation. */
export async function guardBatch(
  batch: SentBatch,
  simulated: Simulated,
  options: GuardOptions,
): Promise<Guarded> {
  const { assertions, warnings, unbounded } = boundsOf(batch.from, simulated.observations, options);
  const list = new StepList(options.deployment);
  const place = { source: batch.source, path: "added" };
  for (const assert of assertions) list.add(Field.of({ assert }, place));
  const added = list.steps.map((step, at) => ({ ...step, number: batch.steps.length + at + 1 }));
  if (batch.steps.length + added.length > MAX_STEPS) {
    throw new CredibleError(`${batch.source}: with its checks, ${TOO_MANY_STEPS}`);
  }
  return {
    batch: recordChecks({ ...batch, steps: [...batch.steps, ...added] }, added),
    added,
    warnings,
    unbounded: [...unbounded, ...(await unboundedEffects(batch.from, simulated, options.coin))],
  };
}
