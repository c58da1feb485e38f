import type { Verdict } from "../../engine/verdict";

export interface StepOutcome {
  /** The step's place in the batch, from 1. */
  readonly step: number;
  /** The step in plain words. */
  readonly description: string;
  readonly status: "passed" | "failed" | "not run";
  /** For a check: what it found, when that is known. */
  readonly actual?: string;
  /** For a check that failed on its value. */
  readonly expected?: string;
  /** For a failure: the check's message, or why the step failed. */
  readonly message?: string;
}

export interface BatchSimulation {
  /** Whether every step held and no Credible assertion was violated. */
  readonly ok: boolean;
  readonly sender: "Safe" | "timelock" | "account";
  readonly blockNumber: bigint;
  readonly timestamp: bigint;
  readonly gasUsed: bigint;
  readonly steps: readonly StepOutcome[];
  /** The first fault. It has no `step` when the batch failed outside its steps. */
  readonly failure?: Partial<StepOutcome> & { readonly message: string };
  /** What the registered Credible assertions made of the transaction. */
  readonly verdict: Verdict;
  /** Which code ran, and what the simulation supplied. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
