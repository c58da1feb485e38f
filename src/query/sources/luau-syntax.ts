// Finds the bindings, calls and literals in a Luau script. All else is passed over token by token,
// so types, operators and control flow need no grammar, and nothing is run.
import { grammar, type Node } from "ohm-js";

import { parseText, type SourceText } from "../../project/syntax";
import { LIMITS } from "../limits";

export const LONGEST_SCRIPT = 8 * LIMITS.characters;

export type LuauNode = { readonly at: number } & (
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "name"; readonly name: string }
  | {
      readonly kind: "binding";
      readonly name: string;
      readonly value: LuauNode;
    }
  | { readonly kind: "member"; readonly name: string }
  /** From here on, these names may hold something else. */
  | { readonly kind: "change"; readonly names: readonly string[] }
  /** `chain` is a value and then its members and calls. `other` is anything that is no literal. */
  | {
      readonly kind: "table" | "call" | "chain" | "concatenation" | "other";
      readonly parts: readonly LuauNode[];
    }
);

const LUAU = grammar(String.raw`
  Luau {
    Script = Item*
    Item = Change | Field
    Field = Binding | Shadowing | Value | Other
    Change = local? name ("," name)+ "="                -- several
           | name Suffix+ "=" ~"="                      -- member
           | name Suffix* (".." | "+" | "-" | "*") "="  -- compound
    Shadowing = word<"for"> NonemptyListOf<name, ",">                -- loop
              | word<"function"> (name | "." | ":")* "(" Item* ")"  -- parameters
    Other = keyword | ~(bracket | quote | longOpen) any
    Binding = local? name (":" name)? "=" ~"=" Value
    Value = Chain (operator Chain)*
    Chain = Primary Suffix*
    Primary = string | Table | Group | name
    Group = "(" Item* ")" | ~longOpen "[" Item* "]"
    Suffix = ("." | ":") name  -- member
           | "(" Item* ")"     -- call
           | (Table | string)  -- literal
           | ~longOpen Group   -- index
    Table = "{" Field* "}"

    operator = ".." ~("." | "=") | word<"and"> | word<"or">
    bracket = "(" | ")" | "[" | "]" | "{" | "}"
    quote = "\"" | "'" | "\x60"
    word<text> = text ~namePart
    local = word<"local">
    keyword = word<("and" | "or" | "not" | "if" | "then" | "elseif" | "else" | "end" | "do"
                  | "in" | "local" | "function" | "return" | "while" | "for" | "until")>
    name (a name) = ~keyword namePart+
    namePart = alnum | "_"
    string (a string that is closed) = quoted<"\""> | quoted<"'"> | quoted<"\x60"> | long
    quoted<mark> = mark (escape | ~(mark | "\\" | "\n") any)* mark
    escape = "\\" any
    longOpen = "[" "="* "["
    long = level<"[[", "]]"> | level<"[=[", "]=]"> | level<"[==[", "]==]"> | level<"[===[", "]===]">
    level<open, close> = open (~close any)* close
    space += "\u00a0" | comment
    comment = "--" long -- long
            | "--" ~longOpen (~"\n" any)* -- line
  }
`);

const OPAQUE = /(?:--)?\[(=*)\[[^]*?(?:\]\1\]|$)|--.*|(["'`])(?:\\[^]|(?!\2)[^\\\n])*\2?/;

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  "\n": "\n",
  "\\": "\\",
  '"': '"',
  "'": "'",
  "`": "`",
};

function treeOf(node: Node): LuauNode {
  return (node.tree as () => LuauNode)();
}

function holding(
  kind: "table" | "call" | "chain" | "concatenation" | "other",
  node: Node,
  parts: Node[],
): LuauNode {
  return { kind, parts: parts.map(treeOf), at: node.source.startIdx };
}

function changing(...nodes: Node[]): LuauNode {
  const names = nodes.flatMap(({ sourceString }) => sourceString.match(/\w+/g) ?? []);
  return { kind: "change", names, at: nodes[0]!.source.startIdx };
}

function stringOf({ sourceString: written, source }: Node): LuauNode {
  const open = /^\[=*\[/.exec(written)?.[0].length ?? 1;
  const [inner, at] = [written.slice(open, -open), source.startIdx + open];
  if (open > 1) return { kind: "string", text: inner, at };
  const escapes = [...inner.matchAll(/\\([^])/g)].map(([, character]) => ESCAPES[character!]);
  const isInterpolated = written.startsWith("`") && inner.includes("{");
  if (isInterpolated || escapes.includes(undefined)) return { kind: "other", parts: [], at };
  return { kind: "string", text: inner.replace(/\\[^]/g, () => escapes.shift()!), at };
}

// Ohm wants a parameter for each part of a rule, whether it is used or not.
/* eslint-disable @typescript-eslint/no-unused-vars */
const SEMANTICS = LUAU.createSemantics().addOperation<LuauNode>("tree", {
  Script: (items) => holding("other", items, items.children),
  Other: (token) => holding("other", token, []),
  Change_several: (_local, first, _commas, others, _equals) => changing(first, ...others.children),
  Change_member: (name, _suffixes, _equals) => changing(name),
  Change_compound: (name, _suffixes, _operator, _equals) => changing(name),
  Shadowing_loop: (_for, names) => changing(names),
  Shadowing_parameters: (_function, _name, open, items, _close) =>
    changing(open, ...items.children),
  Binding: (_local, name, _colon, _type, _equals, value) => ({
    kind: "binding",
    name: name.sourceString,
    value: treeOf(value),
    at: name.source.startIdx,
  }),
  Value(first, operators, others) {
    if (others.numChildren === 0) return treeOf(first);
    const isConcatenation = operators.children.every(({ sourceString }) => sourceString === "..");
    return holding(isConcatenation ? "concatenation" : "other", first, [first, ...others.children]);
  },
  Chain: (first, suffixes) =>
    suffixes.numChildren === 0
      ? treeOf(first)
      : holding("chain", first, [first, ...suffixes.children]),
  Group: (open, items, _close) => holding("other", open, items.children),
  Suffix_member: (_dot, name) => ({
    kind: "member",
    name: name.sourceString,
    at: name.source.startIdx,
  }),
  Suffix_call: (open, items, _close) => holding("call", open, items.children),
  Suffix_literal: (argument) => holding("call", argument, [argument]),
  Table: (open, items, _close) => holding("table", open, items.children),
  name(_characters) {
    return { kind: "name", name: this.sourceString, at: this.source.startIdx };
  },
  string: (text) => stringOf(text),
});
/* eslint-enable @typescript-eslint/no-unused-vars */

export function parseLuau(source: SourceText): LuauNode {
  const limits = { characters: LONGEST_SCRIPT, nesting: LIMITS.depth, opaque: OPAQUE };
  return parseText(LUAU, source, limits, (match) => treeOf(SEMANTICS(match) as Node));
}
