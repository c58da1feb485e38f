import type { Atom, Program, Variable } from "../program";
import { EvaluationError, fits, keyOf, type Value } from "../values";
import { attempt, type Environment, evaluate, UnknownValue, withValues } from "./evaluate";

/** Values for free variables. One that is left out stands for all the values not yet told apart. */
export type Valuation = ReadonlyMap<Variable, Value>;

/** A variable where it depends on one that has no value; an error where it has no value itself. */
export type Truth = boolean | Variable | EvaluationError;

/** The environment of an atom's condition, for a transaction that matches the atom. */
export function environmentOf(atom: Atom, valuation: Valuation, base: Environment): Environment {
  return {
    ...withValues(base, [...valuation, ...base.transaction.bind(atom.target)]),
    isStart: atom.event === "started",
    work: { elements: 0 },
  };
}

/** What the atoms are at one transaction. A condition is evaluated when it is first needed. */
export class Atoms {
  /** Those that have the transaction's target and outcome. */
  readonly matched: readonly Atom[];
  private readonly pins = new Map<Atom, Map<Variable, Value | EvaluationError>>();
  private readonly truths = new Map<string, Truth>();

  constructor(
    private readonly program: Program,
    private readonly base: Environment,
  ) {
    const { transaction } = base;
    const excluded = transaction.trace.success ? "reverted" : "finished";
    this.matched = program.atoms.filter(
      ({ event, target }) => event !== excluded && transaction.matches(target),
    );
  }

  /** The matched atoms, less those that are false whatever the free variables are. */
  async possible(): Promise<Atom[]> {
    const possible: Atom[] = [];
    for (const atom of this.matched) {
      const pins = new Map<Variable, Value | EvaluationError>();
      for (const [variable, term] of atom.pins)
        pins.set(
          variable,
          await attempt(() => evaluate(term, environmentOf(atom, new Map(), this.base))),
        );
      this.pins.set(atom, pins);
      const isOutOfRange = [...pins].some(
        ([{ type }, value]) => !(value instanceof EvaluationError) && !fits(value, type),
      );
      // It is worth knowing early only where it saves a visit to every value.
      const isShared = atom.variables.size === 0 && this.program.variables.length > 0;
      if (!isOutOfRange && !(isShared && (await this.truth(atom, new Map())) === false))
        possible.push(atom);
    }
    return possible;
  }

  /** The one value of the variable for which a possible atom can hold, if there is such. */
  pinOf(atom: Atom, variable: Variable): Value | undefined {
    const pin = this.pins.get(atom)?.get(variable);
    return pin instanceof EvaluationError ? undefined : pin;
  }

  async truth(atom: Atom, valuation: Valuation): Promise<Truth> {
    const { condition, expects, variables, span } = atom;
    if (condition === undefined) return true;
    const key = `${span.start} ${[...variables].map((each) => keyOf(valuation.get(each) ?? "?")).join()}`;
    let truth = this.truths.get(key);
    try {
      truth ??= await attempt(
        async () =>
          (await evaluate(condition, environmentOf(atom, valuation, this.base))) === expects,
      );
    } catch (error) {
      if (!(error instanceof UnknownValue)) throw error;
      const pin = this.pins.get(atom)?.get(error.variable);
      truth = pin instanceof EvaluationError ? pin : error.variable;
    }
    if (truth instanceof EvaluationError) truth.span ??= span;
    this.truths.set(key, truth);
    return truth;
  }
}
