// A [V] specification as it was written, before any name is looked up.

/** Offsets into the text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
}

export type TypeSyntax = Span &
  (
    | { readonly kind: "named"; readonly name: Name; readonly member?: Name }
    | { readonly kind: "array"; readonly item: TypeSyntax; readonly length?: number }
    | { readonly kind: "tuple"; readonly fields: readonly TypeSyntax[] }
  );

/** `*` has no contract, and `c.*` no function. */
export interface TargetSyntax extends Span {
  readonly contract?: Name;
  readonly fn?: Name;
  readonly parameters?: readonly Name[];
}

export interface FoldSyntax extends Span {
  readonly kind: "fold";
  readonly target: TargetSyntax;
  readonly when?: Expression;
  readonly body: Expression;
  /** An `fsum` has none. */
  readonly accumulator?: { readonly name: Name; readonly initial: Expression };
}

export interface Infix<Operand> {
  readonly kind: "infix";
  readonly operator: Name;
  readonly left: Operand;
  readonly right: Operand;
}

export interface Prefix<Operand> {
  readonly kind: "prefix";
  readonly operator: Name;
  readonly operand: Operand;
}

export type Expression = Span &
  (
    | { readonly kind: "number"; readonly value: bigint; readonly hex?: string }
    | { readonly kind: "string"; readonly value: string }
    | { readonly kind: "name"; readonly name: Name }
    | Prefix<Expression>
    | Infix<Expression>
    | { readonly kind: "member"; readonly object: Expression; readonly name: Name }
    | { readonly kind: "index"; readonly object: Expression; readonly index: Expression }
    | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
    | {
        readonly kind: "forall";
        readonly name: Name;
        readonly list: Expression;
        readonly body: Expression;
      }
    | FoldSyntax
  );

export const EVENTS = ["started", "finished", "reverted", "executed"] as const;

export type EventName = (typeof EVENTS)[number];

export interface AtomSyntax extends Span {
  readonly kind: "atom";
  readonly event: EventName;
  readonly target: TargetSyntax;
  readonly condition?: Expression;
}

export type FormulaSyntax = Span & (AtomSyntax | Prefix<FormulaSyntax> | Infix<FormulaSyntax>);

export interface Declaration {
  readonly type: TypeSyntax;
  readonly name: Name;
}

export interface Specification {
  readonly declarations: readonly Declaration[];
  readonly fair?: FormulaSyntax;
  readonly rule:
    | { readonly kind: "spec"; readonly formula: FormulaSyntax }
    | { readonly kind: "inv"; readonly condition: Expression; readonly over?: TargetSyntax };
}
