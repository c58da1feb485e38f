import type { Expression, TypeDescriptions } from "solidity-ast";

interface Typed {
  readonly typeDescriptions: TypeDescriptions;
}

export function typeIdOf({ typeDescriptions }: Typed): string {
  return typeDescriptions.typeIdentifier ?? "";
}

/** A type in words, wherever its data lies. */
export function typeNameOf({ typeDescriptions }: Typed): string {
  return (typeDescriptions.typeString ?? "").replace(
    / (storage (ref|pointer)|memory|calldata)/g,
    "",
  );
}

/** Whether a value of this type is a pointer to storage. */
export function isStorageType(node: Typed): boolean {
  return /^t_mapping|^t_(array|struct|bytes_|string_).*storage(_ptr)?$/.test(typeIdOf(node));
}

export function isMemoryType(node: Typed): boolean {
  return /^t_(array|struct|bytes_|string_).*memory_ptr$/.test(typeIdOf(node));
}

/** What solc calls the kind of a function, such as "internal", "barecall" or "arraypush". */
export function functionKindOf(node: Typed): string | undefined {
  return /^t_function_([a-z0-9]+)_/.exec(typeIdOf(node))?.[1];
}

export function withoutParentheses(node: Expression): Expression {
  const isWrapped =
    node.nodeType === "TupleExpression" && !node.isInlineArray && node.components.length === 1;
  return isWrapped ? withoutParentheses(node.components[0]!) : node;
}

/** The id of what a name, or the last part of a dotted one, refers to. */
export function referenceOf(node: Expression): number | undefined {
  return "referencedDeclaration" in node ? (node.referencedDeclaration ?? undefined) : undefined;
}

/** How many values an expression gives. */
export function arityOf(node: Typed): number {
  const type = node.typeDescriptions.typeString ?? "";
  if (!type.startsWith("tuple(")) return 1;
  let [depth, count] = [0, type === "tuple()" ? 0 : 1];
  for (const character of type) {
    if (character === "(") depth++;
    else if (character === ")") depth--;
    else if (character === "," && depth === 1) count++;
  }
  return count;
}
