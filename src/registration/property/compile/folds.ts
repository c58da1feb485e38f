// Decides what a fold must keep of the past: one result, one for each key, or a record of each call.
import type { Conjunct, Fold, Target, Term, Variable } from "../program";
import { refuse, type Scope } from "./scope";
import { conjunctsOf, findTerm, readsChain, readsTransaction, sidesOf, variablesOf } from "./terms";

export interface CheckedFold extends Pick<Fold, "target" | "accumulator" | "initial" | "step"> {
  readonly when?: Term;
}

/** Whether a term has its value by the time that a transaction of the target ends. */
function isPast(term: Term, { parameters }: Target): boolean {
  return [...variablesOf(term)].every((variable) => parameters.includes(variable));
}

/** Whether a term needs nothing of the transactions that the fold counts. */
function isPresent(term: Term, { parameters }: Target): boolean {
  const variables = variablesOf(term);
  return (
    !parameters.some((parameter) => variables.has(parameter)) &&
    !findTerm(term, (part) => readsChain(part) || readsTransaction(part))
  );
}

function pastTermsIn(scope: Scope, term: Term, target: Target): Term[] {
  if (term.op === "constant") return [];
  if (isPast(term, target)) return [term];
  if (!readsChain(term)) return term.operands.flatMap((part) => pastTermsIn(scope, part, target));
  return refuse(
    scope,
    term.span,
    "this would read an earlier transaction's state with a value that is known only later. " +
      "Read it with the fold's own arguments, and compare those after when.",
  );
}

function checkInitial(scope: Scope, initial: Term): void {
  const own = findTerm(initial, readsTransaction);
  if (own) refuse(scope, own.span, "a fold's first value belongs to no transaction.");
  const read = variablesOf(initial).size > 0 && findTerm(initial, readsChain);
  if (read)
    refuse(scope, read.span, "a fold's first value may read the chain or use variables, not both.");
}

export function planFold(scope: Scope, { when, ...fold }: CheckedFold): Fold {
  const { target, accumulator, initial, step } = fold;
  checkInitial(scope, initial);
  const filter: Conjunct[] = [];
  const keys: { past: Term; present: Term }[] = [];
  const rest: Conjunct[] = [];
  for (const conjunct of when ? conjunctsOf(when, true) : []) {
    const [past, present] =
      sidesOf(conjunct).find(([a, b]) => isPast(a, target) && isPresent(b, target)) ?? [];
    if (isPast(conjunct.term, target)) filter.push(conjunct);
    else if (past && present) keys.push({ past, present });
    else rest.push(conjunct);
  }

  const outerOf = (term: Term): Variable[] =>
    [...variablesOf(term)].filter(
      (each) => each !== accumulator && !target.parameters.includes(each),
    );
  const isInitialFixed = outerOf(initial).length === 0;
  const keepsResult = isInitialFixed && rest.length === 0 && outerOf(step).length === 0;
  const recorded = keepsResult
    ? undefined
    : [...rest.map(({ term }) => term), step].flatMap((term) => pastTermsIn(scope, term, target));
  const outer = new Set([initial, step, ...(when ? [when] : [])].flatMap(outerOf));
  return { ...fold, filter, keys, rest, isInitialFixed, recorded, outer };
}
