// The syntax tree of a query. Each `at` is an offset in its text.

export interface Name {
  readonly text: string;
  readonly at: number;
}

export interface Declaration {
  readonly class: Name;
  readonly name: Name;
  readonly source?: Expression;
}

/** What `FIND` and `EXISTS` share. A chained declaration has been unfolded into several. */
export interface Block {
  readonly declarations: readonly Declaration[];
  readonly clauses: readonly Expression[];
}

export type Expression = { readonly at: number } & (
  | { readonly kind: "literal"; readonly value: string | boolean | bigint }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "property"; readonly object: Expression; readonly name: Name }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: "is"; readonly object: Expression; readonly class: Name }
  | { readonly kind: "!" | "==" | "!=" | "&&" | "||"; readonly operands: readonly Expression[] }
  | ({ readonly kind: "exists" } & Block)
);

export interface Alias {
  readonly name: Name;
  readonly value: Expression;
}

export interface Query extends Block {
  readonly aliases?: readonly Alias[];
}

export function variableNamed({ text, at }: Name): Expression {
  return { kind: "variable", name: text, at };
}

export function sourcesOf({ declarations }: Block): Expression[] {
  return declarations.flatMap(({ source }) => source ?? []);
}

export function childrenOf(node: Expression): readonly Expression[] {
  if (node.kind === "exists") return [...sourcesOf(node), ...node.clauses];
  return "operands" in node ? node.operands : "object" in node ? [node.object] : [];
}

/** Each use of a variable within these expressions. */
export function variablesIn(nodes: readonly Expression[]): string[] {
  return nodes.flatMap((node) =>
    node.kind === "variable" ? node.name : variablesIn(childrenOf(node)),
  );
}
