import { grammar, type Node } from "ohm-js";

import { parseText, SourceError, type SourceText } from "../../project/syntax";
import { LIMITS } from "../limits";
import {
  type Alias,
  type Declaration,
  type Expression,
  type Name,
  type Query,
  variableNamed,
} from "./tree";

const PAQL = grammar(String.raw`
  Paql {
    Query = find Declarations (where Clauses)? (as List<Alias>)?
    List<Item> = NonemptyListOf<Item, ","> ","?
    Declarations = List<Declaration>
    Declaration = Variable (in Variable)* (in Postfix)?
    Variable = name name
    Clauses = List<Or>
    Alias = name ("=" Or)?

    Or = NonemptyListOf<And, "||">
    And = NonemptyListOf<Comparison, "&&">
    Comparison = Unary ("==" | "!=") Unary  -- equality
               | Unary is name              -- is
               | Unary
    Unary = "!"* Postfix
    Postfix = Primary ("." name)*
    Primary = exists Declarations where "{" Clauses "}"  -- exists
            | "(" exists Declarations ")"                -- any
            | "(" Or ")"                                 -- group
            | name "(" ListOf<Or, ","> ")"               -- call
            | name                                       -- variable
            | string | integer | boolean

    find ("FIND") = "FIND" ~namePart
    in ("IN") = "IN" ~namePart
    where ("WHERE") = "WHERE" ~namePart
    exists ("EXISTS") = "EXISTS" ~namePart
    as ("AS") = "AS" ~namePart
    is ("IS") = "IS" ~namePart
    keyword = find | in | where | exists | as | is | boolean
    boolean (a boolean) = ("true" | "false") ~namePart
    name (a name) = ~keyword ~digit namePart+
    namePart = "a".."z" | "A".."Z" | digit | "_"
    integer (an integer) = ("0x" hexDigit+ | digit digit*) ~namePart
    string (a string in double quotes) = "\"" (escape | ~("\"" | "\\" | "\n") any)* "\""
    escape = "\\" ~"\n" any
    space += "\u00a0" | comment
    comment = ("--" | "//") (~"\n" any)* -- line
            | "/*" (~"*/" any)* "*/"     -- block
  }
`);

const OPAQUE = /"(?:\\.|[^"\\\n])*"?|(?:--|\/\/).*|\/\*[^]*?(?:\*\/|$)/;
const ESCAPES: Readonly<Record<string, string>> = { '"': '"', "\\": "\\", n: "\n", t: "\t" };

function treeOf<Tree = Expression>(node: Node): Tree {
  return (node.tree as () => Tree)();
}

function itemsOf<Tree = Expression>(list: Node): Tree[] {
  return list.asIteration().children.map((item) => treeOf<Tree>(item));
}

function optional<Tree>({ children: [child] }: Node): Tree | undefined {
  return child && treeOf<Tree>(child);
}

function nameOf({ sourceString, source }: Node): Name {
  return { text: sourceString, at: source.startIdx };
}

function literal(node: Node, value: string | boolean | bigint): Expression {
  return { kind: "literal", value, at: node.source.startIdx };
}

function joined(kind: "&&" | "||", list: Node): Expression {
  const operands = itemsOf(list);
  return operands.length === 1 ? operands[0]! : { kind, operands, at: operands[0]!.at };
}

function exists(keyword: Node, declarations: Node, clauses: Expression[]): Expression {
  return {
    kind: "exists",
    declarations: treeOf(declarations),
    clauses,
    at: keyword.source.startIdx,
  };
}

/** Thrown by an action, which does not know the text's name. */
class TooDeep extends Error {
  constructor(readonly at: number) {
    super();
  }
}

// Ohm wants a parameter for each part of a rule, whether it is used or not.
/* eslint-disable @typescript-eslint/no-unused-vars */
const SEMANTICS = PAQL.createSemantics().addOperation<unknown>("tree", {
  Query: (_find, declarations, _where, clauses, _as, aliases): Query => ({
    declarations: treeOf(declarations),
    clauses: optional<Expression[]>(clauses) ?? [],
    aliases: optional(aliases),
  }),
  List: (items, _comma) => itemsOf(items),
  Declarations: (list) => treeOf<Declaration[][]>(list).flat(),
  Declaration(first, _in, others, _lastIn, source): Declaration[] {
    const chain = [first, ...others.children].map((each) => treeOf<Declaration>(each));
    const sourceAt = (at: number): Expression | undefined =>
      chain[at] ? variableNamed(chain[at].name) : optional(source);
    return chain.map((each, at) => ({ ...each, source: sourceAt(at + 1) })).reverse();
  },
  Variable: (type, name): Declaration => ({ class: nameOf(type), name: nameOf(name) }),
  Alias: (name, _equals, value): Alias => ({
    name: nameOf(name),
    value: optional(value) ?? variableNamed(nameOf(name)),
  }),
  Or: (list) => joined("||", list),
  And: (list) => joined("&&", list),
  Comparison_equality: (left, operator, right): Expression => ({
    kind: operator.sourceString as "==" | "!=",
    operands: [treeOf(left), treeOf(right)],
    at: operator.source.startIdx,
  }),
  Comparison_is(operand, _is, type): Expression {
    const object = treeOf(operand);
    return { kind: "is", object, class: nameOf(type), at: object.at };
  },
  Unary(marks, operand): Expression {
    // Past two, each pair cancels out.
    const count = marks.numChildren > 2 ? 2 - (marks.numChildren % 2) : marks.numChildren;
    return marks.children
      .slice(0, count)
      .reduceRight<Expression>(
        (inner, mark) => ({ kind: "!", operands: [inner], at: mark.source.startIdx }),
        treeOf(operand),
      );
  },
  Postfix(primary, _dots, names): Expression {
    if (names.numChildren > LIMITS.depth)
      throw new TooDeep(names.child(LIMITS.depth).source.startIdx);
    return names.children.reduce<Expression>(
      (object, name) => ({ kind: "property", object, name: nameOf(name), at: object.at }),
      treeOf(primary),
    );
  },
  Primary_exists: (keyword, declarations, _where, _open, clauses, _close) =>
    exists(keyword, declarations, treeOf(clauses)),
  Primary_any: (_open, keyword, declarations, _close) => exists(keyword, declarations, []),
  Primary_group: (_open, inner, _close) => treeOf(inner),
  Primary_call: (name, _open, operands, _close): Expression => ({
    kind: "call",
    name: name.sourceString,
    operands: itemsOf(operands),
    at: name.source.startIdx,
  }),
  Primary_variable: (name) => variableNamed(nameOf(name)),
  string(_open, _characters, _close) {
    // Any other backslash stays, so that a regular expression needs no doubled ones.
    const decode = (pair: string, character: string): string => ESCAPES[character] ?? pair;
    return literal(this, this.sourceString.slice(1, -1).replace(/\\(.)/gs, decode));
  },
  integer(_first, _rest) {
    return literal(this, BigInt(this.sourceString));
  },
  boolean(_word) {
    return literal(this, this.sourceString === "true");
  },
});
/* eslint-enable @typescript-eslint/no-unused-vars */

export function parseQuery(source: SourceText): Query {
  const limits = { characters: LIMITS.characters, nesting: LIMITS.depth, opaque: OPAQUE };
  try {
    return parseText(PAQL, source, limits, (match) => treeOf<Query>(SEMANTICS(match) as Node));
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error;
    const reason = `this chain of properties is past the depth limit of ${LIMITS.depth}. Shorten it.`;
    throw new SourceError(source, error.at, reason);
  }
}
