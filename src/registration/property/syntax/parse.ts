/* eslint-disable @typescript-eslint/no-unused-vars -- ohm wants a parameter for each part of a rule */
import { type ActionDict, type Grammar, grammar, type Node } from "ohm-js";

import { parseText, SourceError, type SourceText } from "../../../project/syntax";
import { GRAMMAR, OPAQUE } from "./grammar";
import { ambiguityIn, CONDITIONS, FORMULAS, ordered, type Precedence } from "./precedence";
import type { Expression, FoldSyntax, Name, Span, Specification, TypeSyntax } from "./tree";

export const MOST_CHARACTERS = 20_000;
const LIMITS = { characters: MOST_CHARACTERS, nesting: 24, opaque: OPAQUE };
/** Of operators inside operators. Whatever walks the tree recurses. */
const DEEPEST = 200;
const HIGHEST_EXPONENT = 100;

const OLD_SECTION = 'belongs to an older [V]. Write the rule under "spec:" or "inv:".';
const REFUSED_FORMS: readonly [RegExp, string][] = [
  [/\|=>/, "belongs to an older [V]. Write old(before) ==> after."],
  [/==(?!>)/, "is no operator of [V]. Equality is a single =."],
  [/\bwillSucceed(?=\s*\()/, "belongs to an older [V]. Write []!reverted(target, condition)."],
  [/(?<!\{\s{0,40})\b(pre|post|init)\s*:/, OLD_SECTION],
  [
    /(?<!\{\s{0,40})\bhints\s*:/,
    "steers OrCa, and is no property. Give the fuzzer's set-up a hint.",
  ],
];

type Filter = Pick<FoldSyntax, "target" | "when">;
type Suffix<Tree> = (inner: Tree) => Tree;

let loaded: Grammar | undefined;

function withoutOpaque(text: string): string {
  return text.replace(new RegExp(OPAQUE, "g"), (found) => " ".repeat(found.length));
}

/** A stretch of a specification on one line, without its comments. */
export function textOf({ text }: SourceText, { start, end }: Span): string {
  const parts = new RegExp(`(?:\\s|(?:#|//)[^\\n]*)+|${OPAQUE.source}`, "g");
  return text.slice(start, end).replace(parts, (found) => (found[0] === '"' ? found : " "));
}

function treeOf<Tree>(node: Node): Tree {
  return (node.tree as () => Tree)();
}

function optional<Tree>(node: Node): Tree | undefined {
  return node.children[0] && treeOf<Tree>(node.children[0]);
}

function listOf<Tree>(list: Node): Tree[] {
  return (list.isIteration() ? list : list.asIteration()).children.map(treeOf<Tree>);
}

function nameOf({ source, sourceString }: Node): Name {
  return { text: sourceString, start: source.endIdx - sourceString.length, end: source.endIdx };
}

function between(first: Node, last: Node): Span {
  return { start: nameOf(first).start, end: nameOf(last).end };
}

function actionsFor(source: SourceText): ActionDict<unknown> {
  const depths = new WeakMap<object, number>();
  function nested<Tree extends Span>(tree: Tree): Tree {
    const parts = Object.values(tree).flat() as object[];
    const depth = 1 + parts.reduce((most, part) => Math.max(most, depths.get(part) ?? 0), 0);
    if (depth > DEEPEST) {
      const reason = `operators nest deeper than the depth limit of ${DEEPEST}. Split the property.`;
      throw new SourceError(source, tree.start, reason);
    }
    depths.set(tree, depth);
    return tree;
  }

  const infix = (precedence: Precedence) => (first: Node, between: Node, rest: Node) => {
    const operators = between.children.map(nameOf);
    const [earlier, later] = ambiguityIn(operators, precedence) ?? [];
    if (earlier && later) {
      const reason = `${later.text} after ${earlier.text} can be read in two ways. Add parentheses.`;
      throw new SourceError(source, later.start, reason);
    }
    const operands = [treeOf<Span>(first), ...listOf<Span>(rest)];
    return ordered(operands, operators, precedence, (operator, left, right) =>
      nested({ kind: "infix", operator, left, right, start: left.start, end: right.end }),
    );
  };
  const prefixed = (operators: Node, innermost: Span): Span =>
    operators.children.map(nameOf).reduceRight<Span>((operand, operator) => {
      return nested({ kind: "prefix", operator, operand, start: operator.start, end: operand.end });
    }, innermost);
  const suffixed = (inner: Node, suffixes: Node): Span =>
    listOf<Suffix<Span>>(suffixes).reduce(
      (tree, suffix) => nested(suffix(tree)),
      treeOf<Span>(inner),
    );
  const suffix =
    (last: Node, key: string, fields: object): Suffix<Span> =>
    (inner) => ({ ...fields, [key]: inner, start: inner.start, end: nameOf(last).end });
  const group = (open: Node, inner: Node, close: Node): Span =>
    Object.assign(treeOf<Span>(inner), between(open, close));

  return {
    File: (_vars, _colon, declarations, fair, rule) => ({
      declarations: listOf(declarations),
      fair: optional(fair),
      rule: treeOf(rule),
    }),
    Declaration: (type, name) => ({ type: treeOf(type), name: nameOf(name) }),
    Fair: (_fair, _colon, formula) => treeOf(formula),
    Rule_spec: (_spec, _colon, formula) => ({ kind: "spec", formula: treeOf(formula) }),
    Rule_inv: (_inv, _colon, condition, _over, target) => ({
      kind: "inv",
      condition: treeOf(condition),
      over: optional(target),
    }),

    Type: suffixed,
    BaseType_named: (name, _dot, member) => ({
      ...{ kind: "named", name: nameOf(name), member: optional(member) },
      ...between(name, member.children[0] ?? name),
    }),
    BaseType_tuple: (open, fields, close) =>
      nested({ kind: "tuple", fields: listOf<TypeSyntax>(fields), ...between(open, close) }),
    Dimension(_open, digits, close) {
      const length =
        digits.children[0] && Number(digits.children[0].sourceString.replaceAll("_", ""));
      return suffix(close, "item", { kind: "array", length });
    },

    Formula: infix(FORMULAS),
    Temporal: (operators, operand) => prefixed(operators, treeOf(operand)),
    FormulaTerm_atom: (event, _open, target, _comma, condition, close) => ({
      ...{ kind: "atom", event: event.sourceString, target: treeOf(target) },
      ...{ condition: optional(condition), ...between(event, close) },
    }),
    FormulaTerm_group: group,

    Target_any: (star) => between(star, star),
    Target_contract: (name, _dot, star) => ({ contract: nameOf(name), ...between(name, star) }),
    Target_function: (name, _dot, fn, parameters) => ({
      ...{ contract: nameOf(name), fn: nameOf(fn), parameters: optional(parameters) },
      ...between(name, parameters.children[0] ?? fn),
    }),
    Parameters: (_open, names, _close) => listOf(names),

    Expression: infix(CONDITIONS),
    Operand: (operators, primary, suffixes) => prefixed(operators, suffixed(primary, suffixes)),
    Primary_forall: (forall, _brace, name, _in, list, _endBrace, _open, body, close) =>
      nested({
        ...{ kind: "forall", name: nameOf(name), list: treeOf(list), body: treeOf(body) },
        ...between(forall, close),
      }),
    Primary_sum: (sum, filter, _open, body, close) =>
      nested({
        kind: "fold",
        ...treeOf<Filter>(filter),
        body: treeOf(body),
        ...between(sum, close),
      }),
    Primary_fold: (fold, filter, _open, _left, name, _right, _to, body, _comma, initial, close) =>
      nested({
        ...{ kind: "fold", ...treeOf<Filter>(filter), body: treeOf(body) },
        accumulator: nested({ name: nameOf(name), initial: treeOf(initial), ...nameOf(name) }),
        ...between(fold, close),
      }),
    Primary_group: group,
    Primary_name: (name) => ({ kind: "name", name: nameOf(name), ...between(name, name) }),
    Filter: (_open, target, _when, when, _close) => ({
      target: treeOf(target),
      when: optional(when),
    }),
    Suffix_member: (_dot, name) => suffix(name, "object", { kind: "member", name: nameOf(name) }),
    Suffix_index: (_open, index, close) =>
      suffix(close, "object", { kind: "index", index: treeOf(index) }),
    Suffix_call: (_open, args, close) =>
      suffix(close, "callee", { kind: "call", args: listOf(args) }),

    number: (digits) => numberOf(source, nameOf(digits)),
    string(_open, _escapes, _characters, _close) {
      return stringOf(source, nameOf(this));
    },
    name(_characters) {
      return nameOf(this);
    },
  };
}

function numberOf(source: SourceText, { text, start, end }: Name): Expression {
  if (text.startsWith("0x")) return { kind: "number", value: BigInt(text), hex: text, start, end };
  const [mantissa = "", exponent = "0"] = text.replaceAll("_", "").split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  if (Number(exponent) > HIGHEST_EXPONENT)
    throw new SourceError(source, start, `an exponent may be at most ${HIGHEST_EXPONENT}.`);
  const scaled = BigInt(whole + fraction) * 10n ** BigInt(exponent);
  const divisor = 10n ** BigInt(fraction.length);
  if (scaled % divisor === 0n) return { kind: "number", value: scaled / divisor, start, end };
  throw new SourceError(source, start, "[V] has only whole numbers. Multiply both sides instead.");
}

function stringOf(source: SourceText, { text, start, end }: Name): Expression {
  try {
    return { kind: "string", value: JSON.parse(text) as string, start, end };
  } catch {
    throw new SourceError(source, start, "this string has a bad escape. Write it as in JSON.");
  }
}

function refuseOtherDialects(source: SourceText): void {
  const code = withoutOpaque(source.text.slice(0, MOST_CHARACTERS));
  for (const [form, reason] of REFUSED_FORMS) {
    const found = form.exec(code);
    if (found) throw new SourceError(source, found.index, `${found[0]} ${reason}`);
  }
}

/** Reads a specification, or throws a `CredibleError` that says where it is wrong. */
export function parseSpecification(source: SourceText): Specification {
  refuseOtherDialects(source);
  const language = (loaded ??= grammar(GRAMMAR));
  return parseText(language, source, LIMITS, (match) => {
    const semantics = language.createSemantics().addOperation("tree", actionsFor(source));
    return (semantics(match).tree as () => Specification)();
  });
}
