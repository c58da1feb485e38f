import type { ParamType } from "ethers";

/** A time, counted from the set-up's last block, so that it means the same on any day. */
export class RelativeTime {
  constructor(readonly offset: bigint) {}

  toString(): string {
    return this.offset < 0n ? `start${this.offset}` : `start+${this.offset}`;
  }
}

/** Addresses and bytes are lower-case hex. */
export type Leaf = bigint | boolean | string | RelativeTime;

/** An ABI value. A struct is the list of its fields. */
export type Value = Leaf | readonly Value[];

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

const RANGES = new Map(
  Array.from({ length: 32 }, (_, at) => 8 * (at + 1)).flatMap((bits): [string, Range][] => {
    const half = 1n << BigInt(bits - 1);
    return [
      [`uint${bits}`, { min: 0n, max: 2n * half - 1n }],
      [`int${bits}`, { min: -half, max: half - 1n }],
    ];
  }),
);

/** Nothing for a type that is no integer. */
export function rangeOf({ baseType }: ParamType): Range | undefined {
  return RANGES.get(baseType);
}

export function looksLikeAddress(word: bigint | RelativeTime): boolean {
  return typeof word === "bigint" && word >> 140n > 0n && word >> 160n === 0n;
}

/** The N of `bytesN`; nothing for any other type. */
export function fixedBytesOf({ baseType }: ParamType): number | undefined {
  return /^bytes\d+$/.test(baseType) ? Number(baseType.slice("bytes".length)) : undefined;
}

/** The types of the items of an array, or of the fields of a struct; nothing for a leaf. */
export function partsOf(type: ParamType, length: number): readonly ParamType[] | undefined {
  if (type.isArray()) return new Array<ParamType>(length).fill(type.arrayChildren);
  return type.isTuple() ? type.components : undefined;
}

/** Rebuilds a list of values from the leaves up. */
export function fold<Result>(
  types: readonly ParamType[],
  values: readonly Value[],
  leaf: (value: Leaf, type: ParamType) => Result,
  list: (items: Result[], type: ParamType) => Result,
): Result[] {
  return types.map((type, at) => {
    const value = values[at]!;
    const items = value as readonly Value[];
    const parts = partsOf(type, items.length);
    return parts ? list(fold(parts, items, leaf, list), type) : leaf(value as Leaf, type);
  });
}

export function mapLeaves(
  types: readonly ParamType[],
  values: readonly Value[],
  change: (value: Leaf, type: ParamType) => Value,
): Value[] {
  return fold(types, values, change, (items) => items);
}

export function leavesOf(
  types: readonly ParamType[],
  values: readonly Value[],
): { value: Leaf; type: ParamType }[] {
  const leaves: { value: Leaf; type: ParamType }[] = [];
  mapLeaves(types, values, (value, type) => (leaves.push({ value, type }), value));
  return leaves;
}

/** The values with each relative time as a timestamp. */
export function atTime(
  types: readonly ParamType[],
  values: readonly Value[],
  start: bigint,
): Value[] {
  return mapLeaves(types, values, (leaf) =>
    leaf instanceof RelativeTime ? start + leaf.offset : leaf,
  );
}

/** A leaf as the EVM's stack holds it; nothing for one of no fixed size. */
export function wordOf(value: Leaf, type: ParamType): bigint | RelativeTime | undefined {
  if (typeof value === "bigint") return BigInt.asUintN(256, value);
  if (typeof value !== "string") return value instanceof RelativeTime ? value : undefined;
  if (type.baseType === "address") return BigInt(value);
  return fixedBytesOf(type) === undefined ? undefined : BigInt(value.padEnd(66, "0"));
}
