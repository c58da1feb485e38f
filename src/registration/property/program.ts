// A specification whose names are looked up and whose types are checked: what the monitor runs.
import type { Interface } from "ethers";

import type { Address, Hex } from "../../chain/hex";
import type { SourceText } from "../../project/syntax";
import type { ContractFunction } from "./contract-function";
import type { EventName, Span } from "./syntax/tree";
import type { Type, Value } from "./values";

/** Known by its identity, since one name can hide another. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
}

export interface Contract {
  readonly name: string;
  /** Absent for the adopter, since all instances of `every` share one program. */
  readonly address?: Address;
  readonly abi: Interface;
  readonly functions: ReadonlyMap<Hex, ContractFunction>;
}

export interface Target {
  readonly contract?: Contract;
  readonly fn?: ContractFunction;
  /** One for each argument, or none. */
  readonly parameters: readonly Variable[];
}

/** A number below the bound. */
export type Draw = (bound: bigint) => bigint;

export type Operation =
  | { readonly op: "constant"; readonly value: Value; readonly hex?: string }
  | { readonly op: "variable"; readonly variable: Variable }
  | { readonly op: "contract"; readonly contract: Contract }
  | { readonly op: "sender" | "value" | "timestamp" }
  | { readonly op: "ret"; readonly fn: ContractFunction }
  | { readonly op: "balance"; readonly old: boolean }
  | {
      readonly op: "view";
      readonly old: boolean;
      readonly contract: Contract;
      readonly fn: ContractFunction;
    }
  | { readonly op: "fold"; readonly old: boolean; readonly fold: Fold }
  | { readonly op: "forall"; readonly variable: Variable }
  | { readonly op: "!" | "&&" | "||" | "==>" | "=" | "!=" }
  | { readonly op: "apply" | "random"; readonly apply: (args: never, draw: Draw) => Value };

export type Term = Operation & {
  readonly type: Type;
  readonly operands: readonly Term[];
  readonly span: Span;
};

/** A part of a condition that must be true, or false, for the whole to hold. */
export interface Conjunct {
  readonly term: Term;
  readonly holds: boolean;
}

/** An `fsum` or a `state_fold`, laid out so that it keeps as little of the past as it can. */
export interface Fold {
  readonly target: Target;
  /** The parts of `when` that are decided when a transaction happens. */
  readonly filter: readonly Conjunct[];
  /** Its equations between a past transaction and the present. They index what is kept. */
  readonly keys: readonly { readonly past: Term; readonly present: Term }[];
  /** Its other parts. */
  readonly rest: readonly Conjunct[];
  readonly accumulator: Variable;
  readonly initial: Term;
  /** Whether `initial` is evaluated once, before the first transaction. */
  readonly isInitialFixed: boolean;
  readonly step: Term;
  /** Set when no running result will do: the terms whose values are kept for each transaction. */
  readonly recorded?: readonly Term[];
  /** The variables from around the fold that it uses. */
  readonly outer: ReadonlySet<Variable>;
}

export interface Atom {
  readonly event: EventName;
  readonly target: Target;
  readonly condition?: Term;
  /** What the condition must be for the atom to hold. An `inv` forbids that it is false. */
  readonly expects: boolean;
  /** The free variables that it uses. */
  readonly variables: ReadonlySet<Variable>;
  /** For those that must equal something for the atom to hold, that term. */
  readonly pins: ReadonlyMap<Variable, Term>;
  readonly span: Span;
}

/** With its negations moved to the atoms. Each of these forms fails, if ever, at some event. */
export type Formula = { readonly id: number } & (
  | { readonly op: "atom"; readonly atom: Atom; readonly holds: boolean }
  | { readonly op: "and" | "or"; readonly left: Formula; readonly right: Formula }
  /** `until` is the weak one: `right` need never come. */
  | { readonly op: "until" | "release"; readonly left: Formula; readonly right: Formula }
  | { readonly op: "always" | "next" | "nextTransaction"; readonly operand: Formula }
);

export interface Program {
  readonly source: SourceText;
  readonly kind: "inv" | "spec";
  readonly contracts: readonly Contract[];
  /** The free variables that the formula uses. */
  readonly variables: readonly Variable[];
  readonly atoms: readonly Atom[];
  /** Each comes after those that it contains. */
  readonly folds: readonly Fold[];
  readonly formula: Formula;
  /** By id. What is remembered holds only ids, since registering again builds a new program. */
  readonly subformulas: readonly Formula[];
  readonly warnings: readonly string[];
}
