// The obligations for all values of the free variables at once, as a tree with a level for each.
import { Map as PersistentMap, Set as PersistentSet } from "immutable";

import type { Atom, Program, Variable } from "../program";
import { domainOf, EvaluationError, graver, keyOf, type Value } from "../values";
import type { Atoms, Valuation } from "./atoms";
import { attempt } from "./evaluate";
import {
  afterEvent,
  type Clause,
  due,
  type Event,
  keyOfClauses,
  type Witness,
} from "./obligations";
import type { PastTransaction } from "./observed-transaction";

/** After so many valuations in one transaction, no further shown value is tried. */
export const MOST_VALUATIONS = 20_000;

interface Leaf {
  readonly clauses: readonly Clause[];
  readonly key: string;
  /** Whether a transaction on which every atom is false leaves it as it is. */
  readonly isSettled: boolean;
}

interface Branch {
  /** The values of this level's variable whose obligations differ from those of all the others. */
  readonly special: PersistentMap<string, { readonly value: Value; readonly slices: Slices }>;
  /** Not in use for a type whose values are all listed. */
  readonly others: Slices;
  readonly unsettled: PersistentSet<string>;
  readonly isSettled: boolean;
}

export type Slices = Leaf | Branch;

export interface Violation {
  readonly witnesses: readonly Witness[];
  readonly valuation: Valuation;
}

export function firstSlices({ formula, variables }: Program): Slices {
  const clauses = due(formula);
  return variables.reduce<Slices>(
    (others) => ({
      special: PersistentMap(),
      others,
      unsettled: PersistentSet(),
      isSettled: false,
    }),
    { clauses, key: keyOfClauses(clauses), isSettled: false },
  );
}

export function areSame(a: Slices, b: Slices | undefined): boolean {
  if (a === b || b === undefined) return a === b;
  if ("key" in a || "key" in b) return (a as Leaf).key === (b as Leaf).key;
  return (
    a.special.size === b.special.size &&
    areSame(a.others, b.others) &&
    a.special.every(({ slices }, key) => areSame(slices, b.special.get(key)?.slices))
  );
}

export interface StepInputs {
  readonly program: Program;
  readonly atoms: Atoms;
  readonly transaction: () => PastTransaction;
  readonly candidatesOf: (variable: Variable) => readonly Value[];
  /** By the key of a leaf. It serves all transactions of the program. */
  readonly settled: Map<string, boolean>;
}

/** Moves the tree over one transaction. It visits only the values that the transaction can affect. */
export class Step {
  violation?: Violation;
  fault?: { readonly error: EvaluationError; readonly valuation: Valuation };
  /** Whether shown values were left untried. */
  isCutShort = false;
  private valuations = 0;

  constructor(private readonly inputs: StepInputs) {}

  async advance(slices: Slices): Promise<Slices> {
    return this.visit(slices, 0, new Map(), await this.inputs.atoms.possible(), new Set());
  }

  /**
   * @param possible The atoms that this valuation does not rule out.
   * @param wanted Collects the variables whose value a condition needed and did not have.
   */
  private async visit(
    slices: Slices,
    level: number,
    valuation: Valuation,
    possible: readonly Atom[],
    wanted: Set<Variable>,
  ): Promise<Slices> {
    if (possible.length === 0 && slices.isSettled) return slices;
    if ("key" in slices) return this.visitLeaf(slices, valuation, possible, wanted);
    const { program, atoms, candidatesOf } = this.inputs;
    const variable = program.variables[level]!;
    const pins = possible.map((atom) => atoms.pinOf(atom, variable));
    const possibleFor = (key?: string): Atom[] =>
      possible.filter((_, at) => pins[at] === undefined || keyOf(pins[at]) === key);
    const [domain, unpinned] = [domainOf(variable.type), possibleFor()];

    wanted.delete(variable);
    const others = domain
      ? slices.others
      : await this.visit(slices.others, level + 1, valuation, unpinned, wanted);
    const affected = unpinned.length > 0 ? slices.special.keySeq() : slices.unsettled.valueSeq();
    const values = domain ?? [
      ...pins.filter((pin) => pin !== undefined),
      ...affected.map((key) => slices.special.get(key)!.value),
      ...(wanted.has(variable) && this.mayTryMore() ? candidatesOf(variable) : []),
    ];

    let { special, unsettled } = slices;
    for (const [key, value] of new Map(values.map((value) => [keyOf(value), value]))) {
      const old = slices.special.get(key)?.slices;
      const own = new Map(valuation).set(variable, value);
      const next = await this.visit(old ?? slices.others, level + 1, own, possibleFor(key), wanted);
      const isSpecial = domain !== undefined || !areSame(next, others);
      if (!isSpecial) special = special.delete(key);
      else if (next !== old) special = special.set(key, { value, slices: next });
      unsettled = isSpecial && !next.isSettled ? unsettled.add(key) : unsettled.delete(key);
    }
    if (special === slices.special && others === slices.others) return slices;
    const isSettled = unsettled.size === 0 && (domain !== undefined || others.isSettled);
    return { special, others, unsettled, isSettled };
  }

  noteFault(error: EvaluationError, valuation: Valuation): void {
    if (graver(this.fault?.error, error) === error) this.fault = { error, valuation };
  }

  private mayTryMore(): boolean {
    return !(this.isCutShort ||= this.valuations >= MOST_VALUATIONS);
  }

  private async visitLeaf(
    leaf: Leaf,
    valuation: Valuation,
    possible: readonly Atom[],
    wanted: Set<Variable>,
  ): Promise<Leaf> {
    const { program, atoms, transaction } = this.inputs;
    if (possible.length > 0) this.valuations++;
    const eventAt = (isStart: boolean): Event => ({
      isStart,
      against: async (atom, needed) => {
        const matched = isStart === (atom.event === "started") && atoms.matched.includes(atom);
        const held = matched && possible.includes(atom) && (await atoms.truth(atom, valuation));
        // What cannot be told violates nothing and starts no obligation.
        if (held instanceof EvaluationError) this.noteFault(held, valuation);
        else if (typeof held !== "boolean") wanted.add(held);
        else if (held !== needed)
          return { atom: program.atoms.indexOf(atom), held, matched, transaction: transaction() };
        return undefined;
      },
    });
    const after = await attempt(() => this.afterTransaction(leaf.clauses, eventAt));
    if (after instanceof EvaluationError) {
      this.noteFault(after, valuation);
      return leaf;
    }
    const { clauses, violated } = after;
    if (violated) this.violation ??= { witnesses: violated.witnesses, valuation };
    const key = keyOfClauses(clauses);
    const isSettled = await this.isSettled(clauses, key);
    const isSame = key === leaf.key && clauses.every((clause) => leaf.clauses.includes(clause));
    return isSame && isSettled === leaf.isSettled ? leaf : { clauses, key, isSettled };
  }

  /** A violated clause is dropped, so that later transactions are not blamed for it. */
  private async afterTransaction(
    before: readonly Clause[],
    eventAt: (isStart: boolean) => Event,
  ): Promise<{ clauses: readonly Clause[]; violated?: Clause }> {
    let clauses = before;
    let violated: Clause | undefined;
    for (const isStart of [true, false]) {
      const next = await afterEvent(this.inputs.program, clauses, eventAt(isStart));
      violated ??= next.find(({ alternatives }) => alternatives.length === 0);
      clauses = next.filter(({ alternatives }) => alternatives.length > 0);
    }
    return { clauses, violated };
  }

  private async isSettled(clauses: readonly Clause[], key: string): Promise<boolean> {
    const { settled, transaction } = this.inputs;
    if (settled.has(key)) return settled.get(key)!;
    const witness = { atom: 0, held: false, matched: false, transaction: transaction() };
    const against: Event["against"] = async (_, needed) => (needed ? witness : undefined);
    const idle = await attempt(() =>
      this.afterTransaction(clauses, (isStart) => ({ isStart, against })),
    );
    const isSettled =
      !(idle instanceof EvaluationError) && !idle.violated && keyOfClauses(idle.clauses) === key;
    settled.set(key, isSettled);
    return isSettled;
  }
}
