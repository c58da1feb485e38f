// What can be told of a condition without evaluating it.
import type { Conjunct, Term, Variable } from "../program";

/** The variables that a term takes from around it. */
export function variablesOf(term: Term): Set<Variable> {
  if (term.op === "variable") return new Set([term.variable]);
  if (term.op === "fold") return new Set(term.fold.outer);
  const variables = new Set(term.operands.flatMap((operand) => [...variablesOf(operand)]));
  if (term.op === "forall") variables.delete(term.variable);
  return variables;
}

export function readsChain(term: Term): boolean {
  return ["view", "balance", "fold", "random"].includes(term.op);
}

export function readsTransaction(term: Term): boolean {
  return ["sender", "value", "timestamp", "ret"].includes(term.op);
}

/** The term itself or the first one inside it that passes the test. A fold is not entered. */
export function findTerm(term: Term, test: (term: Term) => boolean): Term | undefined {
  if (test(term)) return term;
  for (const operand of term.operands) {
    const found = findTerm(operand, test);
    if (found) return found;
  }
  return undefined;
}

/** All that must be so for a condition to be true, or false, in the order of evaluation. */
export function conjunctsOf(term: Term, holds: boolean): Conjunct[] {
  const [left, right] = term.operands as [Term, Term];
  if (term.op === "!") return conjunctsOf(left, !holds);
  if (term.op === (holds ? "&&" : "||"))
    return [...conjunctsOf(left, holds), ...conjunctsOf(right, holds)];
  if (term.op === "==>" && !holds)
    return [...conjunctsOf(left, true), ...conjunctsOf(right, false)];
  return [{ term, holds }];
}

/** The sides of a conjunct that is an equation, both ways round. */
export function sidesOf({ term, holds }: Conjunct): [Term, Term][] {
  if (term.op !== (holds ? "=" : "!=")) return [];
  const [left, right] = term.operands as [Term, Term];
  return [
    [left, right],
    [right, left],
  ];
}
