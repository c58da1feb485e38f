import type { Expression } from "solidity-ast";

import type { Value } from "../ir";

/** What the lowering of a call needs from that of expressions, which calls it in turn. */
export interface Operands {
  /** One value. An array, a struct or a mapping in storage gives a pointer. */
  value(node: Expression): Value;
  /** A value with all that it holds: a pointer is read, and memory brings what was stored there. */
  contents(node: Expression): Value;
  /** The value for a variable or parameter, which is a pointer only if that is one. */
  passed(value: Value, target: { readonly storageLocation: string } | undefined): Value;
  /** A pointer to a member or, for "[*]", an element. */
  part(pointer: Value, name: string, node: Expression, key?: Value): Value;
  /** Notes what was put in a member or an element of something in memory. */
  store(type: string, name: string, value: Value): void;
}
