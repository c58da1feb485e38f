// What the main process and its workers say to each other.
import type { SavedStep } from "../case-file/format";
import type { JumpCounts } from "../coverage/branch-coverage";
import type { ChainSettings } from "../execution/base-chain";
import type { Counts } from "../report/statistics";
import type { SearchOptions } from "../search/search-state";

/** Its presence makes `credible fuzz` a worker. It holds that worker's `Assignment` as JSON. */
export const ASSIGNMENT_VARIABLE = "HARDHAT_CREDIBLE_FUZZ_WORKER";

export interface Assignment {
  readonly setupFile: string;
  readonly settings: ChainSettings;
  readonly options: SearchOptions;
  readonly limits: { readonly runs?: number; readonly time?: number };
}

export interface SharedSequence {
  readonly type: "sequence";
  readonly steps: readonly SavedStep[];
  /** Whether its last transaction violates. */
  readonly violates: boolean;
}

export interface WorkerResult {
  readonly type: "done";
  readonly runs: number;
  readonly counts: Counts;
  readonly coverage: ReadonlyMap<string, JumpCounts>;
}

export type ToWorker = SharedSequence | { readonly type: "start" | "stop" };

export type FromWorker =
  | SharedSequence
  | WorkerResult
  /** With the fingerprint of the targets that its set-up has deployed. */
  | { readonly type: "ready"; readonly code: string }
  | { readonly type: "progress"; readonly runs: number; readonly transactions: number }
  | { readonly type: "failed"; readonly message: string };
