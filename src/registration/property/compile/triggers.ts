// Which transactions a property must see. Whatever is left out here passes unjudged.
import type { Address } from "../../../chain/hex";
import type { TransactionTrigger } from "../../../engine/triggers/trigger";
import type { Formula, Program, Target, Variable } from "../program";
import { domainOf } from "../values";
import { findTerm, readsChain } from "./terms";

/** Whether the formula is sure to be `value` at an event on which every atom is false. */
function isWhenIdle(formula: Formula, value: boolean): boolean {
  if (formula.op === "atom") return formula.holds !== value;
  if (formula.op !== "and" && formula.op !== "or") return false;
  const sides = [isWhenIdle(formula.left, value), isWhenIdle(formula.right, value)];
  return (formula.op === "and") === value ? !sides.includes(false) : sides.includes(true);
}

/** Whether, from an event of a matching transaction, it ignores those that match no atom. */
function ignoresLaterIdle(formula: Formula): boolean {
  switch (formula.op) {
    case "atom":
      return true;
    case "and":
    case "or":
      return ignoresLaterIdle(formula.left) && ignoresLaterIdle(formula.right);
    case "next":
    case "nextTransaction":
      return ignoresIdle(formula.operand);
    default:
      return ignoresIdle(formula);
  }
}

/** Whether, from any event, it ignores the transactions that match no atom. It errs towards no. */
function ignoresIdle(formula: Formula): boolean {
  const waits = (part: Formula, value: boolean): boolean =>
    isWhenIdle(part, value) && ignoresLaterIdle(part);
  switch (formula.op) {
    case "and":
    case "or":
      return ignoresIdle(formula.left) && ignoresIdle(formula.right);
    case "always":
      return waits(formula.operand, true);
    case "until":
      return waits(formula.left, true) && waits(formula.right, false);
    case "release":
      return waits(formula.left, false) && waits(formula.right, true);
    default:
      return false;
  }
}

/** The free variables that must be tried with the values that transactions show. */
export function searchedVariables({ variables, atoms }: Program): Variable[] {
  return variables.filter(
    (variable) =>
      domainOf(variable.type) === undefined &&
      atoms.some((atom) => atom.variables.has(variable) && !atom.pins.has(variable)),
  );
}

export function triggerOf({ contract, fn }: Target, adopter: Address): TransactionTrigger {
  const target = contract && (contract.address ?? adopter);
  return { type: "transaction", target, selector: fn?.selector, reverted: false };
}

export function triggersOf(program: Program, adopter: Address): TransactionTrigger[] {
  const { atoms, folds, formula } = program;
  const triggers = new Map<string, TransactionTrigger>();
  function add(target: Target, reverted: boolean): void {
    const trigger = triggerOf(target, adopter);
    const key = `${trigger.target} ${trigger.selector}`;
    triggers.set(key, { ...trigger, reverted: reverted || triggers.get(key)?.reverted === true });
  }
  for (const { target, event } of atoms) add(target, event !== "finished");
  for (const { target } of folds) add(target, false);

  const countsAll = !ignoresIdle(formula);
  const readsFirstState = folds.some(({ initial }) => findTerm(initial, readsChain));
  if (countsAll || readsFirstState || searchedVariables(program).length > 0)
    add({ parameters: [] }, countsAll);
  return [...triggers.values()];
}
