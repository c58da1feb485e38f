import type { Verdict } from "../../engine/verdict";
import type { CallTree } from "../decoding/call-tree";

export interface StepOutcome extends CallTree {
  /** The step's place in the batch, from 1. */
  readonly step: number;
  readonly status: "passed" | "failed" | "not run";
  /** For a check: what it found, when that is known. */
  readonly actual?: string;
  /** For a check that failed on its value. */
  readonly expected?: string;
  /** For a failure: the check's message, or why the step failed. */
  readonly message?: string;
}

/** Something that the batch changes, of the sender's holdings or of who controls a contract. */
export interface Effect {
  readonly kind:
    | "coin"
    | "token"
    | "nft"
    | "erc1155"
    | "allowance"
    | "operator"
    | "nftApproval"
    | "ownership"
    | "proxy"
    | "role"
    | "safe";
  /** The contract that holds the value. The coin has none. */
  readonly contract?: string;
  /** In plain words, as are `before`, `after` and `shownChange`. */
  readonly subject: string;
  readonly before: string;
  readonly after: string;
  /** For an amount: the gain in its smallest unit, which is negative for a loss. */
  readonly change?: bigint;
  readonly shownChange?: string;
}

export interface BatchSimulation {
  /** Whether every step held and no Credible assertion was violated. */
  readonly ok: boolean;
  readonly sender: "Safe" | "timelock" | "account";
  readonly blockNumber: bigint;
  readonly timestamp: bigint;
  readonly gasUsed: bigint;
  readonly steps: readonly StepOutcome[];
  /** Empty if the batch reverts. */
  readonly effects: readonly Effect[];
  /** The first fault. It has no `step` when the batch failed outside its steps. */
  readonly failure?: Partial<StepOutcome> & { readonly message: string };
  /** What the registered Credible assertions made of the transaction. */
  readonly verdict: Verdict;
  /** Which code ran, and what the simulation supplied. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
