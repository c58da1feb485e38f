// Where the ABI encoding puts each value.
import type { ParamType } from "ethers";

/** The members of a struct or of a fixed array. */
export function fixedMembers(type: ParamType): readonly ParamType[] | undefined {
  if (type.isTuple()) return type.components;
  if (!type.isArray() || type.arrayLength === -1) return undefined;
  return Array<ParamType>(type.arrayLength).fill(type.arrayChildren);
}

/** Whether the value begins with its length. */
export function hasLength(type: ParamType): boolean {
  return type.type === "string" || type.type === "bytes" || type.arrayLength === -1;
}

export function isDynamic(type: ParamType): boolean {
  if (hasLength(type)) return true;
  if (type.isTuple()) return type.components.some(isDynamic);
  return type.isArray() && isDynamic(type.arrayChildren);
}

export function headWords(types: readonly ParamType[]): number {
  return types.reduce((sum, type) => {
    const members = isDynamic(type) ? undefined : fixedMembers(type);
    return sum + (members ? headWords(members) : 1);
  }, 0);
}

/** A word is one value, inside a few structs or arrays that it shares with no other word. */
const VALUES_PER_WORD = 8;

/**
 * Whether decoding takes work in proportion to the data. Offsets that share a target, or elements
 * that take no room, let a few kilobytes stand for millions of values.
 */
export function isProportionate(types: readonly ParamType[], data: string): boolean {
  let budget = VALUES_PER_WORD * (data.length / 64 + 8);
  // NaN past the end of the data, and then so is the budget.
  const numberAt = (byte: number): number => parseInt(data.slice(2 + 2 * byte, 66 + 2 * byte), 16);

  /** Returns the byte after the members' heads. */
  function walk(members: readonly ParamType[], start: number): number {
    let head = start;
    budget -= members.length;
    for (const type of members) {
      if (!(budget >= 0)) break;
      const inner = fixedMembers(type);
      if (!isDynamic(type)) {
        head = inner ? walk(inner, head) : head + 32;
        continue;
      }
      const tail = start + numberAt(head);
      head += 32;
      if (inner) {
        walk(inner, tail);
        continue;
      }
      const length = numberAt(tail);
      if (!type.isArray()) budget -= length / 32;
      else if (length <= budget) walk(Array<ParamType>(length).fill(type.arrayChildren), tail + 32);
      else budget = -1;
    }
    return head;
  }

  walk(types, 0);
  return budget >= 0;
}
