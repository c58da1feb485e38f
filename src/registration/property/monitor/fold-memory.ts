import type { Map as PersistentMap } from "immutable";

import type { EvaluationError, Value } from "../values";
import type { PastTransaction } from "./observed-transaction";

/** The values of a fold's `recorded` terms. The list grows at its head, so snapshots share its tail. */
export interface FoldRecord {
  /** An error counts only if the term turns out to be needed. */
  readonly values: readonly (Value | EvaluationError)[];
  readonly transaction: PastTransaction;
  readonly earlier?: FoldRecord;
}

export interface FoldResult {
  readonly value: Value;
  /** How many transactions it counts, and the last few of them. */
  readonly count: number;
  readonly latest: readonly PastTransaction[];
}

/** A fold has either results or records. Both are by the values of its keys. */
export interface FoldMemory {
  readonly initial?: Value;
  readonly results: PersistentMap<string, FoldResult>;
  readonly records: PersistentMap<string, FoldRecord>;
}

const LATEST_KEPT = 4;

export function counting(
  { count, latest }: FoldResult,
  transaction: PastTransaction,
  value: Value,
): FoldResult {
  return { value, count: count + 1, latest: [...latest.slice(1 - LATEST_KEPT), transaction] };
}
