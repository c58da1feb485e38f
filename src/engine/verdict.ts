export type VerdictStatus =
  /** At least one assertion function ran, and all of them passed. */
  | "passed"
  | "violated"
  /** Nothing was triggered. */
  | "skipped"
  /** The transaction failed by itself, so nothing ran. */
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
  /** Absent for a simulation, and for a send that was rejected before it had one. */
  hash?: string;
}
