// Looks up the names of a condition, and checks its types.
import { isAddress } from "ethers";

import { didYouMean } from "../../../project/syntax";
import { counted } from "../../../report/text";
import type { ContractFunction } from "../contract-function";
import type { Contract, Operation, Target, Term } from "../program";
import { EVENTS, type Expression, type FoldSyntax, type Name, type Span } from "../syntax/tree";
import {
  ADDRESS,
  areComparable,
  BOOL,
  INTEGER,
  STRING,
  stringValue,
  type Type,
  typeName,
} from "../values";
import { ARITHMETIC, CONSTANTS, element, FUNCTIONS, ORDERINGS } from "./builtins";
import { planFold } from "./folds";
import { checkTarget, overloadsOf, refuse, type Scope, signatures, withVariables } from "./scope";

type Syntax<Kind> = Extract<Expression, { kind: Kind }>;

export const BUILT_IN_NAMES = [...CONSTANTS.keys(), "sender", "value", "timestamp", "ret"];

function term(
  { start, end }: Span,
  type: Type,
  operation: Operation,
  operands: readonly Term[] = [],
): Term {
  return { ...operation, type, operands, span: { start, end } };
}

/** The term as one of this type, if it can be. A hex number also spells an address or bytes. */
function converted(given: Term, type: Type): Term | undefined {
  if (areComparable(given.type, type)) return given;
  if (given.op !== "constant" || given.hex === undefined) return undefined;
  const { hex, span } = given;
  if (type.kind === "address") return isAddress(hex) ? { ...given, type } : undefined;
  const size = hex.length / 2 - 1;
  if (type.kind !== "bytes" || (type.size ?? Math.floor(size)) !== size) return undefined;
  return term(span, type, { op: "constant", value: hex.toLowerCase() });
}

function expect(scope: Scope, given: Term, type: Type): Term {
  const fitting = converted(given, type);
  if (fitting) return fitting;
  if (type.kind === "address" && given.op === "constant" && given.hex?.length === 42)
    refuse(scope, given.span, "this address fails its checksum. Look for a typo.");
  const remedy = type.kind === "address" && given.type.kind === "integer" ? " Use address()." : "";
  const reason = `expected ${typeName(type)}, but this is ${typeName(given.type)}.${remedy}`;
  return refuse(scope, given.span, reason);
}

export function checkAs(scope: Scope, syntax: Expression, type: Type): Term {
  return expect(scope, check(scope, syntax), type);
}

/** The scope of a condition about a transaction of this target. */
export function scopeOf(scope: Scope, target: Target, hasResult: boolean): Scope {
  const returning = hasResult ? target.fn : undefined;
  return { ...withVariables(scope, target.parameters), old: false, returning };
}

function checkName(scope: Scope, { name, ...span }: Syntax<"name">): Term {
  const { text } = name;
  const declared = scope.names.get(text);
  if (declared && "functions" in declared)
    return term(span, ADDRESS, { op: "contract", contract: declared });
  if (declared) return term(span, declared.type, { op: "variable", variable: declared });
  const constant = CONSTANTS.get(text);
  if (constant) return term(span, constant.type, { op: "constant", value: constant.value });
  if (text === "sender") return term(span, ADDRESS, { op: text });
  if (text === "value" || text === "timestamp") return term(span, INTEGER, { op: text });
  if (text === "ret") {
    const fn = scope.returning;
    if (fn?.output) return term(span, fn.output, { op: "ret", fn });
    const reason = fn
      ? `${fn.fragment.format()} returns nothing, so there is no ret.`
      : "ret needs a function that has succeeded. Name one in finished, after over or in a fold.";
    refuse(scope, name, reason);
  }
  const guess = didYouMean(text, [...scope.names.keys(), ...BUILT_IN_NAMES]);
  const remedy =
    guess || ' Declare it under "vars:", or name it among the arguments of the target.';
  return refuse(scope, name, `there is no ${text} here.${remedy}`);
}

function checkInfix(scope: Scope, syntax: Syntax<"infix">): Term {
  const op = syntax.operator.text;
  const both = (type: Type): Term[] =>
    [syntax.left, syntax.right].map((side) => checkAs(scope, side, type));
  if (op === "&&" || op === "||" || op === "==>") return term(syntax, BOOL, { op }, both(BOOL));
  if (op === "=" || op === "!=") {
    const [left, right] = [check(scope, syntax.left), check(scope, syntax.right)];
    const adapted = converted(left, right.type) ?? left;
    return term(syntax, BOOL, { op }, [adapted, expect(scope, right, adapted.type)]);
  }
  const apply = ARITHMETIC[op] ?? ORDERINGS[op]!;
  return term(syntax, op in ARITHMETIC ? INTEGER : BOOL, { op: "apply", apply }, both(INTEGER));
}

/** The contract and its member, for `c.name`. */
function memberOf(scope: Scope, syntax: Expression): [Contract, Name] | undefined {
  if (syntax.kind !== "member" || syntax.object.kind !== "name") return undefined;
  const declared = scope.names.get(syntax.object.name.text);
  return declared && "functions" in declared ? [declared, syntax.name] : undefined;
}

function checkView(
  scope: Scope,
  span: Span,
  [contract, name]: [Contract, Name],
  syntaxes: readonly Expression[],
): Term {
  const overloads = overloadsOf(scope, contract, name);
  const args = syntaxes.map((arg) => check(scope, arg));
  const takes = ({ inputs }: ContractFunction): boolean =>
    args.every((arg, at) => converted(arg, inputs[at]!));
  const byCount = overloads.filter(({ inputs }) => inputs.length === args.length);
  const [fn, ...others] = byCount.length > 1 ? byCount.filter(takes) : byCount;
  if (fn === undefined || others.length > 0) {
    const given = `(${args.map(({ type }) => typeName(type)).join(",")})`;
    refuse(
      scope,
      name,
      `${given} ${fn ? "fits several of" : "does not fit"} ${signatures(overloads)}.`,
    );
  }
  if (!fn.fragment.constant || fn.output === undefined) {
    const reason = "is no view function with a result, so a condition cannot call it.";
    refuse(scope, name, `${fn.fragment.format()} ${reason}`);
  }
  const operands = args.map((arg, at) => expect(scope, arg, fn.inputs[at]!));
  return term(span, fn.output, { op: "view", old: scope.old, contract, fn }, operands);
}

function checkMember(scope: Scope, syntax: Syntax<"member">): Term {
  const { object, name } = syntax;
  const member = memberOf(scope, syntax);
  if (member) return checkView(scope, syntax, member, []);
  if (object.kind === "member" && object.object.kind === "name") {
    const owner = object.object.name.text;
    const type = scope.types.get(`${owner}.${object.name.text}`);
    if (!scope.names.has(owner) && type?.kind === "integer" && type.members) {
      const at = type.members.indexOf(name.text);
      if (at >= 0) return term(syntax, type, { op: "constant", value: BigInt(at) });
      refuse(scope, name, `${type.name} has no ${name.text}, only ${type.members.join(", ")}.`);
    }
  }
  const struct = check(scope, object);
  const fields = struct.type.kind === "tuple" ? struct.type.fields : [];
  const at = fields.findIndex((field) => field.name === name.text);
  if (at === -1) {
    const known = fields.map((field) => field.name);
    const remedy = name.text === "length" ? " Use len()." : didYouMean(name.text, known);
    const calls = struct.type.kind === "address" ? ' To call it, declare it under "vars:".' : "";
    refuse(scope, name, `${typeName(struct.type)} has no ${name.text}.${remedy}${calls}`);
  }
  const apply = ([values]: [never[]]): never => values[at]!;
  return term(syntax, fields[at]!.type, { op: "apply", apply }, [struct]);
}

function checkIndex(scope: Scope, syntax: Syntax<"index">): Term {
  // The getter of a mapping or an array takes its keys as arguments.
  const keys: Expression[] = [];
  let base: Expression = syntax;
  for (; base.kind === "index"; base = base.object) keys.unshift(base.index);
  const getter = memberOf(scope, base);
  if (getter && overloadsOf(scope, ...getter).some(({ inputs }) => inputs.length >= keys.length))
    return checkView(scope, syntax, getter, keys);

  const operands = [check(scope, syntax.object), checkAs(scope, syntax.index, INTEGER)] as const;
  const [{ type }, index] = operands;
  const elementOf = (item: Type): Term =>
    term(syntax, item, { op: "apply", apply: element }, operands);
  if (type.kind === "array") return elementOf(type.item);
  if (type.kind === "bytes") return elementOf({ kind: "bytes", size: 1 });
  if (type.kind !== "tuple") refuse(scope, syntax.object, `${typeName(type)} has no elements.`);
  const field = index.op === "constant" ? type.fields[Number(index.value)] : undefined;
  if (field) return elementOf(field.type);
  return refuse(scope, syntax.index, `expected a number below ${type.fields.length}.`);
}

function checkCall(scope: Scope, syntax: Syntax<"call">): Term {
  const { callee, args } = syntax;
  const member = memberOf(scope, callee);
  if (member) return checkView(scope, syntax, member, args);
  if (callee.kind !== "name") {
    check(scope, callee);
    refuse(scope, callee, "this is no function.");
  }
  const { text } = callee.name;
  const builtin = FUNCTIONS.get(text);
  if (builtin === undefined && text !== "old" && text !== "balance") {
    const remedy = EVENTS.some((event) => event === text)
      ? ' Events belong under "spec:", outside of any condition.'
      : didYouMean(text, ["old", "balance", ...FUNCTIONS.keys()]);
    refuse(scope, callee, `there is no function ${text}.${remedy}`);
  }
  const count = builtin?.takes.length ?? 1;
  if (args.length !== count) refuse(scope, callee, `${text} takes ${counted(count, "argument")}.`);
  if (text === "old") return { ...check({ ...scope, old: true }, args[0]!), span: syntax };
  if (builtin === undefined) {
    const account = checkAs(scope, args[0]!, ADDRESS);
    return term(syntax, INTEGER, { op: "balance", old: scope.old }, [account]);
  }
  const { takes, gives, apply, isRandom } = builtin;
  const operands = takes.map((kinds, at) => {
    const operand = check(scope, args[at]!);
    if (kinds.includes(operand.type.kind)) return operand;
    const reason = `expected ${kinds.join(" or ")}, but this is ${typeName(operand.type)}.`;
    return refuse(scope, operand.span, reason);
  });
  const type = typeof gives === "function" ? gives(operands[0]!.type) : gives;
  return term(syntax, type, { op: isRandom ? "random" : "apply", apply }, operands);
}

function checkForall(scope: Scope, syntax: Syntax<"forall">): Term {
  const list = check(scope, syntax.list);
  if (list.type.kind !== "array")
    refuse(scope, list.span, `expected an array or a range, but this is ${typeName(list.type)}.`);
  const variable = { name: syntax.name.text, type: list.type.item };
  const body = checkAs(withVariables(scope, [variable]), syntax.body, BOOL);
  return term(syntax, BOOL, { op: "forall", variable }, [list, body]);
}

function checkFold(scope: Scope, syntax: FoldSyntax): Term {
  const target = checkTarget(scope, syntax.target);
  const inner = scopeOf(scope, target, true);
  const initial = syntax.accumulator
    ? check({ ...scope, old: true }, syntax.accumulator.initial)
    : term(syntax, INTEGER, { op: "constant", value: 0n });
  const type = initial.type.kind === "integer" ? INTEGER : initial.type;
  const accumulator = { name: syntax.accumulator?.name.text ?? "", type };
  const when = syntax.when && checkAs(inner, syntax.when, BOOL);
  const body = checkAs(withVariables(inner, [accumulator]), syntax.body, type);
  const sum = term(syntax, INTEGER, { op: "variable", variable: accumulator });
  const step = syntax.accumulator
    ? body
    : term(syntax, INTEGER, { op: "apply", apply: ARITHMETIC["+"]! }, [sum, body]);
  const fold = planFold(scope, { target, when, accumulator, initial, step });
  scope.folds.push(fold);
  return term(syntax, type, { op: "fold", old: scope.old, fold });
}

function check(scope: Scope, syntax: Expression): Term {
  switch (syntax.kind) {
    case "number":
      return term(syntax, INTEGER, { op: "constant", value: syntax.value, hex: syntax.hex });
    case "string":
      return term(syntax, STRING, { op: "constant", value: stringValue(syntax.value) });
    case "name":
      return checkName(scope, syntax);
    case "prefix": {
      const type = syntax.operator.text === "!" ? BOOL : INTEGER;
      const operation: Operation =
        type === BOOL ? { op: "!" } : { op: "apply", apply: ([value]: [bigint]) => -value };
      return term(syntax, type, operation, [checkAs(scope, syntax.operand, type)]);
    }
    case "infix":
      return checkInfix(scope, syntax);
    case "member":
      return checkMember(scope, syntax);
    case "index":
      return checkIndex(scope, syntax);
    case "call":
      return checkCall(scope, syntax);
    case "forall":
      return checkForall(scope, syntax);
    case "fold":
      return checkFold(scope, syntax);
  }
}
