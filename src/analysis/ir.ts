// What a contract's code is lowered to: for each function, a graph of operations on values that
// are assigned once. Modifiers are spliced in, and virtual calls are resolved.
import type {
  ContractDefinition,
  FunctionDefinition,
  TypeName,
  VariableDeclaration,
  YulFunctionDefinition,
} from "solidity-ast";

import { closure } from "./closure";
import type { Contract } from "./compilation";

/** A `ContractDefinition` stands for the constructor that it does not write out. */
export type Definition = FunctionDefinition | ContractDefinition | YulFunctionDefinition;

/** A function as one contract has it. Until it is lowered, it has no operations. */
export interface Fn {
  readonly kind: "function";
  readonly contract: Contract;
  readonly definition: Definition;
  /** Nothing for a free function. */
  readonly definedIn?: Contract;
  readonly name: string;
  readonly isExternallyCallable: boolean;
  readonly isConstructor: boolean;
  readonly parameters: Value[];
  /** The first is the entry. Each comes before all of its `next`. */
  readonly ops: Op[];
  returns: readonly Value[];
  /** Nothing when the function never returns to its caller. */
  exit?: Op;
  /** Whether it may end the whole call with success, as `return` does in assembly. */
  mayHalt: boolean;
  isLowered: boolean;
}

export const STATEMENT_KINDS = [
  "require",
  "revert",
  "branch",
  "return",
  "emit",
  "halt",
  "selfdestruct",
] as const;

export type OpKind =
  | (typeof STATEMENT_KINDS)[number]
  /** A point in the graph that stands for no code. */
  | "join"
  | "expression"
  | "divide"
  | "multiply"
  | "msgSender"
  | "addressThis"
  | "keccak256"
  | "abiEncode"
  | "internalCall"
  | "externalCall"
  | "precompileCall"
  | "creation";

export interface FunctionId {
  /** Without `0x`. */
  readonly selector: string;
  readonly signature: string;
}

export interface Call {
  readonly arguments: readonly Value[];
  /** The code that runs: a function pointer, or an internal or library function. */
  readonly callee?: Value;
  readonly opcode?: "call" | "staticcall" | "delegatecall";
  readonly address?: Value;
  readonly calldata?: Value;
  readonly ether?: Value;
  readonly isLowLevel?: boolean;
  readonly isSend?: boolean;
  /** The name of the contract type that a call is made on. */
  readonly interfaceName?: string;
  readonly precompile?: bigint;
}

export interface OpDetails {
  /** Pointers to the storage that is read, and written. */
  readonly reads?: readonly Value[];
  readonly writes?: readonly Value[];
  readonly call?: Call;
  /** The compiler inserts it. */
  readonly isImplicit?: boolean;
  /** For a revert, the name of its custom error. */
  readonly error?: string;
  /** For the join at which a modifier begins, its name. */
  readonly modifier?: string;
}

export interface Op extends OpDetails {
  kind: OpKind;
  readonly fn: Fn;
  readonly src: string;
  /** In `fn.ops`. */
  readonly index: number;
  readonly operands: readonly Value[];
  readonly results: Value[];
  /** Where the function or modifier whose text holds this begins. */
  readonly start?: Op;
  /** The graph of these two has no cycle: the end of a loop's body leads out of the loop. */
  readonly next: Op[];
  readonly previous: readonly Op[];
  /** The edge back from the end of a loop's body, at each of its two ends. */
  loopsTo?: Op;
  loopsFrom?: Op;
}

/** What is known of a value before the arguments of its function are. */
export type Term =
  | { readonly kind: "unknown" }
  | { readonly kind: "word"; readonly word: bigint; readonly name?: string }
  /** A selector, or calldata that begins with it. */
  | ({ readonly kind: "selector" } & FunctionId)
  | { readonly kind: "function"; readonly fn: Fn }
  | { readonly kind: "variable"; readonly declaration: VariableDeclaration }
  /** A member of the first input, which is a storage pointer. "[*]" is any element. */
  | { readonly kind: "part"; readonly name: string; readonly type: string }
  /** The slot whose number is the first input. */
  | { readonly kind: "slot" }
  /** A storage pointer of this type, whose `.slot` was set to the first input. */
  | { readonly kind: "pointer"; readonly type: TypeName };

export interface Value {
  readonly kind: "value";
  /**
   * A `merge` is one of its inputs, and a `derived` value is worked out from them. A `cell` stands
   * for memory, and its inputs are all that is stored there. A `decision` chooses among the other
   * inputs of a merge. These last two influence a merge, but are never what it is.
   */
  readonly role: "parameter" | "result" | "merge" | "derived" | "cell" | "decision";
  readonly fn: Fn;
  readonly src: string;
  readonly inputs: Value[];
  readonly isPointer: boolean;
  /** Of a parameter or a result, its place among the others. */
  readonly index: number;
  readonly name?: string;
  readonly op?: Op;
  readonly term?: Term;
}

export const UNKNOWN = { kind: "unknown" } as const;

export function isStatement({ kind }: Op): boolean {
  return (STATEMENT_KINDS as readonly OpKind[]).includes(kind);
}

/** The values that a merge may be, through any number of merges. */
export function originsOf(value: Value, isMerge = (each: Value) => each.role === "merge"): Value[] {
  const seen = closure([value], (each) => (isMerge(each) ? each.inputs : []));
  return [...seen].filter(
    (each) => !isMerge(each) && each.role !== "cell" && each.role !== "decision",
  );
}
