// Takes a transaction into what the folds keep.
import { Map as PersistentMap } from "immutable";

import type { Fold } from "../program";
import { EvaluationError, graver, keyOf, type Value } from "../values";
import { allHold, attempt, type Environment, evaluate, evaluateAll, withValues } from "./evaluate";
import { counting, type FoldMemory } from "./fold-memory";
import type { ObservedTransaction } from "./observed-transaction";

const EMPTY: FoldMemory = { results: PersistentMap(), records: PersistentMap() };

async function including(
  fold: Fold,
  memory: FoldMemory,
  outside: Environment,
): Promise<FoldMemory> {
  const { transaction } = outside;
  if (!transaction.trace.success || !transaction.matches(fold.target)) return memory;
  const environment = withValues(outside, transaction.bind(fold.target));
  if (!(await allHold(fold.filter, environment))) return memory;
  const keys = fold.keys.map(({ past }) => past);
  const key = keyOf(await evaluateAll(keys, environment));

  if (fold.recorded) {
    const values: (Value | EvaluationError)[] = [];
    for (const term of fold.recorded) values.push(await attempt(() => evaluate(term, environment)));
    const record = { values, transaction: transaction.past, earlier: memory.records.get(key) };
    return { ...memory, records: memory.records.set(key, record) };
  }
  const soFar = memory.results.get(key) ?? { value: memory.initial!, count: 0, latest: [] };
  const value = await evaluate(
    fold.step,
    withValues(environment, [[fold.accumulator, soFar.value]]),
  );
  return { ...memory, results: memory.results.set(key, counting(soFar, transaction.past, value)) };
}

export interface AdvancedFolds {
  /** The folds before and after the transaction; absent when a first value cannot be had. */
  readonly environment?: Environment;
  /** A fold that could not count the transaction goes on without it. */
  readonly fault?: EvaluationError;
}

/** @param kept In the order of `folds`. */
export async function advanceFolds(
  folds: readonly Fold[],
  kept: readonly FoldMemory[],
  transaction: ObservedTransaction,
): Promise<AdvancedFolds> {
  const [before, after] = [new Map<Fold, FoldMemory>(), new Map<Fold, FoldMemory>()];
  const environment: Environment = {
    ...{ transaction, variables: new Map(), folds: { before, after } },
    work: { elements: 0 },
  };
  let fault: EvaluationError | undefined;
  for (const [at, fold] of folds.entries()) {
    let memory = kept[at] ?? EMPTY;
    if (fold.isInitialFixed && memory.initial === undefined) {
      const initial = await attempt(() => evaluate(fold.initial, environment));
      if (initial instanceof EvaluationError) return { fault: initial };
      memory = { ...memory, initial };
    }
    before.set(fold, memory);
    const next = await attempt(() => including(fold, memory, environment));
    if (next instanceof EvaluationError) fault = graver(fault, next);
    after.set(fold, next instanceof EvaluationError ? memory : next);
  }
  return { environment, fault };
}
