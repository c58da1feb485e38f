// Formula progression: what is left to hold after an event, as a conjunction of alternatives.
import type { Atom, Formula, Program } from "../program";
import { EvaluationError } from "../values";
import type { PastTransaction } from "./observed-transaction";

const MOST_CLAUSES = 512;
const WITNESSES_KEPT = 8;

/** An atom that was otherwise than one alternative needed. */
export interface Witness {
  /** Its place among the program's atoms. */
  readonly atom: number;
  readonly held: boolean;
  /** Whether the event had the atom's kind and target. */
  readonly matched: boolean;
  readonly transaction: PastTransaction;
}

/** Subformulas, by rising id, of which one must hold at the next event. With none, it is violated. */
export interface Clause {
  readonly alternatives: readonly number[];
  /** Why the other alternatives are gone. */
  readonly witnesses: readonly Witness[];
}

export interface Event {
  readonly isStart: boolean;
  /** Nothing when the atom is as wanted, or cannot be told. */
  against(atom: Atom, wanted: boolean): Promise<Witness | undefined>;
}

export function due({ id }: Formula): Clause[] {
  return [{ alternatives: [id], witnesses: [] }];
}

export function keyOfClauses(clauses: readonly Clause[]): string {
  return clauses
    .map(({ alternatives }) => alternatives.join())
    .sort()
    .join(" ");
}

/** A violated clause implies no other here, since those go on in the mode "warn". */
function implies({ alternatives }: Clause, other: Clause): boolean {
  if (alternatives.length === 0) return other.alternatives.length === 0;
  return alternatives.every((id) => other.alternatives.includes(id));
}

/** Of equal clauses, the first stays. */
function reduced(clauses: readonly Clause[]): Clause[] {
  const kept: Clause[] = [];
  for (const clause of clauses.toSorted((a, b) => a.alternatives.length - b.alternatives.length)) {
    if (!kept.some((other) => implies(other, clause))) kept.push(clause);
    if (kept.length > MOST_CLAUSES)
      throw new EvaluationError(`has more than ${MOST_CLAUSES} open alternatives, so split it`);
  }
  return kept;
}

/** `right` is not looked at when `left` already holds. */
async function either(
  left: readonly Clause[],
  right: () => Promise<Clause[]> | Clause[],
): Promise<Clause[]> {
  if (left.length === 0) return [];
  const joined = (await right()).flatMap((b) =>
    left.map((a) => ({
      alternatives: [...new Set([...a.alternatives, ...b.alternatives])].sort((x, y) => x - y),
      witnesses: [...a.witnesses, ...b.witnesses],
    })),
  );
  return reduced(joined);
}

async function progress(formula: Formula, event: Event): Promise<Clause[]> {
  const of = (part: Formula): Promise<Clause[]> => progress(part, event);
  switch (formula.op) {
    case "atom": {
      const witness = await event.against(formula.atom, formula.holds);
      return witness ? [{ alternatives: [], witnesses: [witness] }] : [];
    }
    case "and":
      return [...(await of(formula.left)), ...(await of(formula.right))];
    case "or":
      return either(await of(formula.left), () => of(formula.right));
    case "next":
      return due(formula.operand);
    case "nextTransaction":
      return due(event.isStart ? formula : formula.operand);
    case "always":
      return [...(await of(formula.operand)), ...due(formula)];
    case "until":
      return either(await of(formula.right), async () => [
        ...(await of(formula.left)),
        ...due(formula),
      ]);
    case "release":
      return [
        ...(await of(formula.right)),
        ...(await either(await of(formula.left), () => due(formula))),
      ];
  }
}

/** The clauses after an event. One that only waits on stays the same object. */
export async function afterEvent(
  { subformulas }: Program,
  clauses: readonly Clause[],
  event: Event,
): Promise<Clause[]> {
  const waiting: Clause[] = [];
  const added: Clause[] = [];
  for (const clause of clauses) {
    let next: Clause[] = [{ alternatives: [], witnesses: [] }];
    for (const id of clause.alternatives)
      next = await either(next, () => progress(subformulas[id]!, event));
    const earlier = clause.witnesses.filter(({ matched }) => matched).slice(-WITNESSES_KEPT);
    for (const { alternatives, witnesses } of next) {
      if (alternatives.join() === clause.alternatives.join()) waiting.push(clause);
      else added.push({ alternatives, witnesses: [...earlier, ...witnesses] });
    }
  }
  return reduced([...waiting, ...added]);
}
