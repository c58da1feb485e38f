import type { BlockEnv } from "../chain/block";
import type { Address } from "../chain/hex";
import type { Rules } from "../chain/rules";
import type { Memory } from "./memory";
import type { TraceIndex } from "./trace/trace-index";

/** An executed transaction, as every trigger and run of its judgement sees it. */
export interface ExecutedTransaction {
  /** The rules that assertions run under. */
  readonly rules: Rules;
  readonly block: BlockEnv;
  readonly index: TraceIndex;
  /** Of every registration, not only those that were triggered. */
  readonly adopters: ReadonlySet<Address>;
  /** As it was before the transaction. */
  readonly memory: Memory;
  readonly strict: boolean;
  /** The strictest anomaly level that the transaction reaches for a target. */
  readonly anomalyLevels: ReadonlyMap<Address, number>;
}
