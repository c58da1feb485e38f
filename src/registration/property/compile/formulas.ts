// Moves a formula's negations to its atoms, and refuses what no run of finite length can violate.
import { positionOf } from "../../../project/syntax";
import type { Atom, Formula, Term, Variable } from "../program";
import type { AtomSyntax, FormulaSyntax, Name, Specification } from "../syntax/tree";
import { BOOL } from "../values";
import { checkAs, scopeOf } from "./conditions";
import { checkTarget, refuse, type Scope } from "./scope";
import { conjunctsOf, sidesOf, variablesOf } from "./terms";

/** The alternatives that the monitor follows can double with each. */
const MOST_ATOMS = 32;

type Unnumbered<Node> = Node extends unknown ? Omit<Node, "id"> : never;

/** Whether a formula speaks of the present event as a start (1), an end (2), both or neither. */
function phasesOf(formula: Formula): number {
  switch (formula.op) {
    case "atom":
      return formula.atom.event === "started" ? 1 : 2;
    case "and":
    case "or":
      return phasesOf(formula.left) | phasesOf(formula.right);
    case "next":
      return [0, 2, 1, 3][phasesOf(formula.operand)]!;
    default:
      return 0;
  }
}

export class FormulaCompiler {
  readonly atoms: Atom[] = [];
  readonly warnings: string[] = [];
  readonly subformulas: Formula[] = [];
  private isAssumption = false;

  constructor(
    private readonly scope: Scope,
    private readonly free: readonly Variable[],
  ) {}

  compile({ fair, rule }: Specification): Formula {
    this.isAssumption = true;
    const unfair = fair && this.formula(fair, false);
    this.isAssumption = false;
    const formula = rule.kind === "spec" ? this.formula(rule.formula, true) : this.invariant(rule);
    return unfair ? this.node({ op: "or", left: unfair, right: formula }) : formula;
  }

  private node(formula: Unnumbered<Formula>): Formula {
    this.subformulas.push({ ...formula, id: this.subformulas.length });
    return this.subformulas.at(-1)!;
  }

  private invariant({ condition, over }: Specification["rule"] & { kind: "inv" }): Formula {
    const { start, end } = condition;
    const target = over ?? { start, end };
    const atom = this.atom(
      { kind: "atom", event: "finished", target, condition, start, end },
      false,
    );
    return this.node({ op: "always", operand: this.node({ op: "atom", atom, holds: false }) });
  }

  private atom(syntax: AtomSyntax, expects: boolean): Atom {
    if (this.atoms.length === MOST_ATOMS)
      refuse(this.scope, syntax, `a formula may name at most ${MOST_ATOMS} events. Split it.`);
    const { event, start, end } = syntax;
    const target = checkTarget(this.scope, syntax.target);
    const scope = scopeOf(this.scope, target, event === "finished");
    const condition = syntax.condition && checkAs(scope, syntax.condition, BOOL);
    const freeIn = (term: Term): Variable[] =>
      [...variablesOf(term)].filter((variable) => this.free.includes(variable));

    const pins = new Map<Variable, Term>();
    for (const [a, b] of condition ? conjunctsOf(condition, expects).flatMap(sidesOf) : []) {
      if (a.op === "variable" && this.free.includes(a.variable) && freeIn(b).length === 0)
        pins.set(a.variable, b);
    }
    const variables = new Set(condition && freeIn(condition));
    this.atoms.push({ event, target, condition, expects, variables, pins, span: { start, end } });
    return this.atoms.at(-1)!;
  }

  /** @param holds False for the formula's negation. */
  private formula(syntax: FormulaSyntax, holds: boolean): Formula {
    if (syntax.kind === "atom")
      return this.node({ op: "atom", atom: this.atom(syntax, true), holds });
    const { operator } = syntax;
    if (syntax.kind === "prefix") {
      if (operator.text === "!") return this.formula(syntax.operand, !holds);
      if (operator.text === (holds ? "<>" : "[]")) this.refuseEventually(operator);
      const operand = this.formula(syntax.operand, holds);
      return this.node({ op: operator.text === "X" ? "next" : "always", operand });
    }
    const left = this.formula(syntax.left, operator.text === "==>" ? !holds : holds);
    const right = this.formula(syntax.right, holds);
    const [and, or] = holds ? (["and", "or"] as const) : (["or", "and"] as const);
    switch (operator.text) {
      case "&&":
        return this.node({ op: and, left, right });
      case ";": {
        const next = this.node({ op: "nextTransaction", operand: this.fromStart(right) });
        return this.node({ op: and, left, right: next });
      }
      case "U":
      case "R":
        if (operator.text === (holds ? "R" : "U")) return this.node({ op: "release", left, right });
        this.warnOfUntil(operator);
        return this.node({ op: "until", left, right });
      default:
        return this.node({ op: or, left, right });
    }
  }

  /** The formula as seen from a transaction's start, each part at the event that suits it. */
  private fromStart(formula: Formula): Formula {
    const phases = phasesOf(formula);
    if (phases === 2) return this.node({ op: "next", operand: formula });
    if (phases !== 3 || (formula.op !== "and" && formula.op !== "or")) return formula;
    const [left, right] = [this.fromStart(formula.left), this.fromStart(formula.right)];
    return this.node({ op: formula.op, left, right });
  }

  private refuseEventually(operator: Name): never {
    if (this.isAssumption) {
      refuse(
        this.scope,
        operator,
        "this cannot be judged: a later transaction could always break the assumption, and so " +
          'excuse a violation. Write it into the spec, as in "finished(c.pause) R rule".',
      );
    }
    const what =
      operator.text === "<>" ? '"eventually"' : '"always" under a negation, or "eventually",';
    return refuse(
      this.scope,
      operator,
      `this cannot be judged: ${what} has no end, so no transaction can violate it. ` +
        'Say by when it must happen, with ";", X, U or a bound on timestamp.',
    );
  }

  private warnOfUntil(operator: Name): void {
    const { line, column } = positionOf(this.scope.source, operator.start);
    this.warnings.push(
      `${this.scope.source.file}:${line}:${column}: this ${operator.text} also asks that something ` +
        "happens in the end, which no transaction can violate. Only what comes before is judged.",
    );
  }
}
