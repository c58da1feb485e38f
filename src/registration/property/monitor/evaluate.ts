import { grouped } from "../../../report/text";
import type { Conjunct, Fold, Term, Variable } from "../program";
import { EvaluationError, fits, formatValue, keyOf, typeName, type Value } from "../values";
import { counting, type FoldMemory, type FoldRecord, type FoldResult } from "./fold-memory";
import type { ObservedTransaction } from "./observed-transaction";

/** For one condition, over all of its `forall`s. */
const MOST_ELEMENTS = 100_000;

/** A condition needs a free variable that stands for all the values not yet shown. */
export class UnknownValue extends Error {
  constructor(readonly variable: Variable) {
    super();
  }
}

export interface Environment {
  readonly transaction: ObservedTransaction;
  readonly variables: ReadonlyMap<Variable, Value>;
  /** Without this transaction, and with it. */
  readonly folds: Record<"before" | "after", ReadonlyMap<Fold, FoldMemory>>;
  /** At a transaction's start, everything is `old`. */
  readonly isStart?: boolean;
  readonly recorded?: ReadonlyMap<Term, Value | EvaluationError>;
  /** Told of each value, to explain a violation. */
  readonly watch?: (term: Term, value: Value, fold?: FoldResult) => void;
  readonly work: { elements: number };
}

export function withValues(
  environment: Environment,
  added: Iterable<readonly [Variable, Value]>,
): Environment {
  return { ...environment, variables: new Map([...environment.variables, ...added]) };
}

export async function evaluateAll(
  terms: readonly Term[],
  environment: Environment,
): Promise<Value[]> {
  const values: Value[] = [];
  for (const term of terms) values.push(await evaluate(term, environment));
  return values;
}

export async function allHold(
  conjuncts: readonly Conjunct[],
  environment: Environment,
): Promise<boolean> {
  for (const { term, holds } of conjuncts)
    if ((await evaluate(term, environment)) !== holds) return false;
  return true;
}

async function foldResult(
  { fold, old }: Term & { op: "fold" },
  watched: Environment,
): Promise<FoldResult> {
  const keys = await evaluateAll(
    fold.keys.map(({ present }) => present),
    watched,
  );
  const environment = { ...watched, watch: undefined };
  const memory = environment.folds[old || environment.isStart ? "before" : "after"].get(fold)!;
  const kept = memory.results.get(keyOf(keys));
  if (kept) return kept;

  const records: FoldRecord[] = [];
  for (let record = memory.records.get(keyOf(keys)); record; record = record.earlier)
    records.push(record);
  const value = memory.initial ?? (await evaluate(fold.initial, environment));
  let result: FoldResult = { value, count: 0, latest: [] };
  for (const { values, transaction } of records.reverse()) {
    const then = {
      ...withValues(environment, [[fold.accumulator, result.value]]),
      recorded: new Map(fold.recorded!.map((term, at) => [term, values[at]!])),
      work: { elements: 0 },
    };
    if (await allHold(fold.rest, then))
      result = counting(result, transaction, await evaluate(fold.step, then));
  }
  return result;
}

async function forall(term: Term & { op: "forall" }, environment: Environment): Promise<boolean> {
  const [list, body] = term.operands as [Term, Term];
  for (const item of (await evaluate(list, environment)) as Value[]) {
    if (++environment.work.elements > MOST_ELEMENTS)
      throw new EvaluationError(`goes over more than ${grouped(MOST_ELEMENTS)} elements`);
    if (!(await evaluate(body, withValues(environment, [[term.variable, item]])))) return false;
  }
  return true;
}

async function view(term: Term & { op: "view" }, environment: Environment): Promise<Value> {
  const { contract, fn, old, operands } = term;
  const args = await evaluateAll(operands, environment);
  for (const [at, type] of fn.inputs.entries()) {
    if (fits(args[at]!, type)) continue;
    const given = formatValue(args[at]!, operands[at]!.type);
    throw new EvaluationError(`is given ${given}, which is no ${typeName(type)}`);
  }
  return environment.transaction.view(contract, fn, args, old || environment.isStart === true);
}

async function valueOf(
  term: Exclude<Term, { op: "fold" }>,
  environment: Environment,
): Promise<Value> {
  const { transaction, variables, isStart = false } = environment;
  const operand = (at: number): Promise<Value> => evaluate(term.operands[at]!, environment);
  switch (term.op) {
    case "constant":
      return term.value;
    case "variable": {
      const value = variables.get(term.variable);
      if (value === undefined) throw new UnknownValue(term.variable);
      return value;
    }
    case "contract":
      return BigInt(transaction.addressOf(term.contract));
    case "sender":
      return BigInt(transaction.trace.transaction.from);
    case "value":
      return transaction.trace.transaction.value;
    case "timestamp":
      return transaction.executed.block.timestamp;
    case "ret":
      return transaction.resultOf(term.fn);
    case "balance":
      return transaction.balance((await operand(0)) as bigint, term.old || isStart);
    case "view":
      return view(term, environment);
    case "forall":
      return forall(term, environment);
    case "!":
      return !(await operand(0));
    case "&&":
      return (await operand(0)) && operand(1);
    case "||":
      return (await operand(0)) || operand(1);
    case "==>":
      return !(await operand(0)) || operand(1);
    case "=":
    case "!=":
      return (keyOf(await operand(0)) === keyOf(await operand(1))) === (term.op === "=");
    case "apply":
    case "random": {
      const args = await evaluateAll(term.operands, environment);
      const draw = term.op === "random" && transaction.draws(`${term.span.start} ${keyOf(args)}`);
      return term.apply(args as never, draw || (() => 0n));
    }
  }
}

/** Rejects with an `EvaluationError` or an `UnknownValue`; any other error is the node's. */
export async function evaluate(term: Term, environment: Environment): Promise<Value> {
  const recorded = environment.recorded?.get(term);
  if (recorded instanceof EvaluationError) throw recorded;
  if (recorded !== undefined) return recorded;
  try {
    const fold = term.op === "fold" ? await foldResult(term, environment) : undefined;
    const value = term.op === "fold" ? fold!.value : await valueOf(term, environment);
    environment.watch?.(term, value, fold);
    return value;
  } catch (error) {
    if (error instanceof EvaluationError) error.span ??= term.span;
    throw error;
  }
}

/** Gives an `EvaluationError` in place of rejecting with it. */
export async function attempt<Result>(
  work: () => Promise<Result>,
): Promise<Result | EvaluationError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof EvaluationError) return error;
    throw error;
  }
}
