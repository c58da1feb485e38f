// Says why a run failed: the part of the formula, the values of its terms, the earlier transactions.
import type { Evidence } from "../../../engine/registration";
import { positionOf } from "../../../project/syntax";
import { excerpt } from "../../../report/source-map";
import { counted } from "../../../report/text";
import type { Atom, Program, Term } from "../program";
import { textOf } from "../syntax/parse";
import type { Span } from "../syntax/tree";
import { EvaluationError, formatValue, type Value } from "../values";
import { environmentOf, type Valuation } from "./atoms";
import { type Environment, evaluate, UnknownValue } from "./evaluate";
import type { FoldResult } from "./fold-memory";
import { describePast, type PastTransaction } from "./observed-transaction";
import type { Violation } from "./slices";

const CHARACTERS_SHOWN = 240;
const VALUES_SHOWN = 16;
const UNSHOWN: readonly Term["op"][] = ["constant", "contract"];

export interface Failure {
  readonly reason: string;
  readonly evidence: Evidence;
}

type Seen = ReadonlyMap<Term, { readonly value: Value; readonly fold?: FoldResult }>;

function quoted({ source }: Program, span: Span): string {
  const text = textOf(source, span);
  return text.length > CHARACTERS_SHOWN ? `${text.slice(0, CHARACTERS_SHOWN)}…` : text;
}

function locationOf({ source }: Program, { start }: Span): Evidence["location"] {
  const { line } = positionOf(source, start);
  return { file: source.file, line, source: excerpt(source.text.split("\n")[line - 1]!) };
}

function valuesOf({ variables }: Program, valuation: Valuation): string[] {
  return variables.flatMap((variable) => {
    const value = valuation.get(variable);
    return value === undefined ? [] : `${variable.name} = ${formatValue(value, variable.type)}`;
  });
}

/** The smallest part that makes a condition false, and the premises that led to it. */
function falsePart(term: Term, seen: Seen, premises: Term[] = []): [Term, Term[]] {
  const [left, right] = term.operands as [Term, Term];
  if (term.op === "&&") return falsePart(seen.get(left)?.value ? right : left, seen, premises);
  if (term.op === "==>") return falsePart(right, seen, [...premises, left]);
  return term.op === "forall" ? falsePart(right, seen, premises) : [term, premises];
}

/** The terms whose values a reader needs: not constants, nor the connectives between them. */
function shownTermsIn(term: Term): Term[] {
  const inner = term.operands.flatMap(shownTermsIn);
  const isConnective = term.type.kind === "bool" && term.op !== "view" && term.operands.length > 0;
  const isConstant = term.op === "apply" && inner.length === 0;
  return isConnective || isConstant || UNSHOWN.includes(term.op) ? inner : [term, ...inner];
}

/** Gathers the evidence of the atoms that a violation rests on. */
class Findings {
  readonly values: string[];
  readonly earlier = new Set<PastTransaction>();
  unlisted = 0;
  hint?: string;

  constructor(
    private readonly program: Program,
    private readonly valuation: Valuation,
    private readonly base: Environment,
  ) {
    this.values = valuesOf(program, valuation);
  }

  /** Evaluates a condition again, and gives its false part if it has one. */
  async examine(atom: Atom, condition: Term): Promise<Term | undefined> {
    const seen = new Map<Term, { value: Value; fold?: FoldResult }>();
    const watch: Environment["watch"] = (term, value, fold) => seen.set(term, { value, fold });
    const environment = { ...environmentOf(atom, this.valuation, this.base), watch };
    // Where an equation made it false, the rest was never evaluated and may have no value.
    const holds = await evaluate(condition, environment).catch((error: unknown) => {
      if (error instanceof UnknownValue || error instanceof EvaluationError) return undefined;
      throw error;
    });
    const [part, premises] = holds === false ? falsePart(condition, seen) : [condition, []];
    for (const term of [part, ...premises].flatMap(shownTermsIn)) this.show(term, seen);
    return holds === true ? undefined : part;
  }

  private show(term: Term, seen: Seen): void {
    const found = seen.get(term);
    if (found === undefined) return;
    const text = quoted(this.program, term.span);
    const name = "old" in term && term.old && !text.startsWith("old(") ? `old(${text})` : text;
    this.values.push(`${name} = ${formatValue(found.value, term.type)}`);
    if (term.op !== "fold") return;
    for (const { present } of term.fold.keys)
      shownTermsIn(present).forEach((key) => this.show(key, seen));
    const { latest, count } = found.fold!;
    latest.forEach((transaction) => this.earlier.add(transaction));
    this.unlisted = Math.max(this.unlisted, count - latest.length);
    if (count === 1 && latest[0] === this.base.transaction.past)
      this.hint = "The fold counts this transaction too. Put it in old() to leave it out.";
  }
}

export async function describeViolation(
  program: Program,
  { witnesses, valuation }: Violation,
  base: Environment,
): Promise<Failure> {
  const now = base.transaction.past;
  const findings = new Findings(program, valuation, base);
  const forbidden = new Set<string>();
  const unmet = new Set<string>();
  let place: Span | undefined;
  for (const { atom: at, held, matched, transaction } of witnesses) {
    findings.earlier.add(transaction);
    if (transaction !== now) continue;
    const atom = program.atoms[at]!;
    const part =
      matched && atom.condition ? await findings.examine(atom, atom.condition) : undefined;
    place = part?.span ?? atom.span;
    if (part) unmet.add(`${quoted(program, part.span)} is false`);
    else if (held) forbidden.add(quoted(program, atom.span));
    else unmet.add(`${quoted(program, atom.span)} was due, and did not happen`);
  }

  const [events, parts] = [[...forbidden].join(" with "), [...unmet].join(", and ")];
  const { unlisted, hint } = findings;
  const earlier = [...findings.earlier]
    .filter((transaction) => transaction !== now)
    .sort((a, b) => Number(a.block - b.block))
    .map(describePast);
  if (unlisted > 0) earlier.unshift(`${counted(unlisted, "transaction")} before these`);
  return {
    reason: parts ? parts + (events && `, at ${events}`) : `${events} is forbidden`,
    evidence: {
      location: locationOf(program, place ?? program.atoms[0]!.span),
      values: [...new Set(findings.values)].slice(0, VALUES_SHOWN),
      earlier,
      hint,
    },
  };
}

export function describeFault(
  program: Program,
  { span, message }: EvaluationError,
  valuation: Valuation = new Map(),
): Failure {
  return {
    reason: `cannot be evaluated: ${span ? quoted(program, span) : "the property"} ${message}`,
    evidence: {
      location: locationOf(program, span ?? program.atoms[0]!.span),
      values: valuesOf(program, valuation),
      earlier: [],
      hint: "A condition without a value fails. Put what it needs before it, with ==> or &&.",
    },
  };
}
