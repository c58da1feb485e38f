export type VerdictStatus =
  /** At least one assertion function ran, and all of them passed. */
  | "passed"
  | "violated"
  /** Nothing was triggered. */
  | "skipped"
  /** The transaction failed by itself, so nothing ran but properties that speak of reverts. */
  | "reverted";

/** One execution of one assertion function. */
export interface VerdictRun {
  label: string;
  /** The function's name, or its selector when there is no ABI. */
  fn: string;
  adopter: string;
  /** The trigger that fired, in words. */
  trigger: string;
  /** The id of the call that fired a call trigger. */
  callId?: number;
  outcome: "passed" | "failed" | "out-of-gas";
  gasUsed: bigint;
  gasLimit: bigint;
  reason?: string;
  revertData?: string;
  /** What the function passed to `console.log`. */
  logs: string[];
}

export interface Verdict {
  status: VerdictStatus;
  runs: VerdictRun[];
  /** Above all, where Phylax's executor would have done otherwise. */
  warnings: string[];
  /** False where the builder runs no assertions, so that a violation does not stop the transaction. */
  enforced: boolean;
  /**
   * Set for a violation that any other builder would include, when a registry is in use: the
   * functions that it went through without a block guard stopping it.
   */
  unguarded?: string[];
  /** Absent for a simulation, and for a send that was rejected before it had one. */
  hash?: string;
}
