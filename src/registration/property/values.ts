// The types and values of conditions.
import type { ParamType } from "ethers";

import { checksummed } from "../../chain/checksum";
import { type Hex, toAddress, toBytes, toHex } from "../../chain/hex";
import { shortHex, shortNumber } from "../../report/names";
import type { Span } from "./syntax/tree";

/** An address is a bigint, a string the hex of its bytes, and a struct the list of its fields. */
export type Value = bigint | boolean | Hex | readonly Value[];

export interface IntegerType {
  readonly kind: "integer";
  readonly name: string;
  /** Both ends belong to it. What arithmetic gives has none. */
  readonly range?: readonly [bigint, bigint];
  /** Of an enum. */
  readonly members?: readonly string[];
}

export type Type =
  | IntegerType
  | { readonly kind: "address" | "bool" | "string" }
  | { readonly kind: "bytes"; readonly size?: number }
  | { readonly kind: "array"; readonly item: Type; readonly length?: number }
  | { readonly kind: "tuple"; readonly fields: readonly { name: string; type: Type }[] };

export const INTEGER: Type = { kind: "integer", name: "integer" };
export const ADDRESS: Type = { kind: "address" };
export const BOOL: Type = { kind: "bool" };
export const STRING: Type = { kind: "string" };

const ITEMS_SHOWN = 8;
const CHARACTERS_SHOWN = 100;

/** A condition has no value: a view call reverted, say. The run then fails. */
export class EvaluationError extends Error {
  /** The innermost term without a value. The message goes on from its text. */
  span?: Span;
}

/** A view call went to a contract that is yet to be deployed. Failing would stop its deployment. */
export class NotDeployed extends EvaluationError {}

/** The one to report of two errors: the first, unless only the second fails the run. */
export function graver(
  first: EvaluationError | undefined,
  second: EvaluationError,
): EvaluationError {
  return first === undefined || first instanceof NotDeployed ? second : first;
}

/** The type that Solidity has under this name, if it has one. */
export function elementaryType(name: string): Type | undefined {
  if (name === "address" || name === "bool" || name === "string") return { kind: name };
  const [, base, digits] = /^(u?int|bytes)([1-9]\d{0,2})?$/.exec(name) ?? [];
  if (base === undefined) return undefined;
  const size = digits === undefined ? undefined : Number(digits);
  if (base === "bytes") return (size ?? 0) <= 32 ? { kind: "bytes", size } : undefined;
  const bits = BigInt(size ?? 256);
  if (bits > 256n || bits % 8n !== 0n) return undefined;
  const least = base === "int" ? -(1n << (bits - 1n)) : 0n;
  return { kind: "integer", name: `${base}${bits}`, range: [least, least + (1n << bits) - 1n] };
}

export function tupleOf(params: readonly ParamType[]): Type {
  const fields = params.map((param) => ({ name: param.name, type: typeOf(param) }));
  return { kind: "tuple", fields };
}

export function typeOf(param: ParamType): Type {
  if (param.isTuple()) return tupleOf(param.components);
  // A function is an address and a selector.
  if (!param.isArray()) return elementaryType(param.type) ?? { kind: "bytes", size: 24 };
  const length = param.arrayLength < 0 ? undefined : param.arrayLength;
  return { kind: "array", item: typeOf(param.arrayChildren), length };
}

/** @param leaf Names the types that have no parts. */
export function typeName(type: Type, leaf = (name: string): string => name): string {
  switch (type.kind) {
    case "array":
      return `${typeName(type.item, leaf)}[${type.length ?? ""}]`;
    case "tuple":
      return `(${type.fields.map((field) => typeName(field.type, leaf)).join(",")})`;
    case "bytes":
      return leaf(`bytes${type.size ?? ""}`);
    case "integer":
      return leaf(type.name);
    default:
      return leaf(type.kind);
  }
}

/** Integers of all widths are alike, and so are arrays of all lengths. */
export function areComparable(a: Type, b: Type): boolean {
  if (a.kind === "array" && b.kind === "array") return areComparable(a.item, b.item);
  if (a.kind === "bytes" && b.kind === "bytes") return a.size === b.size;
  if (a.kind !== "tuple" || b.kind !== "tuple") return a.kind === b.kind;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every((field, at) => areComparable(field.type, b.fields[at]!.type))
  );
}

/** The parts of an array or a tuple, each with its type. */
export function partsOf(value: Value, type: Type): [Value, Type][] {
  const items = value as readonly Value[];
  if (type.kind === "array") return items.map((item) => [item, type.item]);
  return type.kind === "tuple" ? type.fields.map((field, at) => [items[at]!, field.type]) : [];
}

/** Whether a value of a comparable type is one of this type too. */
export function fits(value: Value, type: Type): boolean {
  if (type.kind === "integer" && type.range)
    return (value as bigint) >= type.range[0] && (value as bigint) <= type.range[1];
  const parts = partsOf(value, type);
  if (type.kind === "array" && parts.length !== (type.length ?? parts.length)) return false;
  return parts.every((part) => fits(...part));
}

/** All the values of a type that has only a few. */
export function domainOf(type: Type): Value[] | undefined {
  if (type.kind === "bool") return [false, true];
  return type.kind === "integer" ? type.members?.map((_, at) => BigInt(at)) : undefined;
}

/** Equal for equal values of comparable types. */
export function keyOf(value: Value): string {
  return typeof value === "object" ? `[${value.map(keyOf).join()}]` : value.toString();
}

export function stringValue(text: string): Value {
  return toHex(Buffer.from(text));
}

export function formatValue(value: Value, type: Type): string {
  switch (type.kind) {
    case "integer":
      return type.members?.[Number(value)] ?? shortNumber(value as bigint);
    case "address":
      return checksummed(toAddress(value as bigint));
    case "bool":
      return keyOf(value);
    case "bytes":
      return shortHex(value as Hex);
    case "string": {
      const text = Buffer.from(toBytes(value as Hex)).toString();
      const isCut = text.length > CHARACTERS_SHOWN;
      return JSON.stringify(isCut ? `${text.slice(0, CHARACTERS_SHOWN)}…` : text);
    }
    case "array":
    case "tuple": {
      const parts = partsOf(value, type);
      const shown = parts.slice(0, ITEMS_SHOWN).map((part) => formatValue(...part));
      if (parts.length > ITEMS_SHOWN) shown.push(`…${parts.length - ITEMS_SHOWN} more`);
      return type.kind === "array" ? `[${shown.join(", ")}]` : `(${shown.join(", ")})`;
    }
  }
}
