import { EVMError } from "@ethereumjs/evm";

/**
 * A 256-bit value. It is a number if and only if it is at most `MAX_SMALL`, so equal words are
 * `===`. Most words are offsets, sizes and flags, and V8 computes with those without allocating.
 */
export type Word = number | bigint;

export const MAX_SMALL = 0x7fffffff;
export const STACK_LIMIT = 1024;

const { STACK_OVERFLOW, STACK_UNDERFLOW } = EVMError.errorMessages;
const COMMON_BIGINTS = Array.from({ length: 1024 }, (_, value) => BigInt(value));
const converter = new DataView(new ArrayBuffer(8));

export function widen(word: Word): bigint {
  if (typeof word !== "number") return word;
  return word < 1024 ? COMMON_BIGINTS[word]! : BigInt(word);
}

export function narrow(value: bigint): Word {
  if (value > 0x7fffffffn) return value;
  // `Number(value)` leaves optimized code, and this does not.
  converter.setBigUint64(0, value);
  return converter.getInt32(4);
}

/* eslint-disable @typescript-eslint/only-throw-error -- how ethereumjs halts */

/** A frame's stack. Its methods are those that ethereumjs's opcodes use, and deal in bigints. */
export class Stack {
  readonly words: Word[] = [];
  length = 0;

  constructor() {
    // Filled at once, with a bigint, so that V8 never changes the array's representation.
    for (let at = 0; at < STACK_LIMIT; at++) this.words.push(0n);
  }

  push(value: bigint): void {
    if (this.length === STACK_LIMIT) throw new EVMError(STACK_OVERFLOW);
    this.words[this.length++] = narrow(value);
  }

  /** The word that has `depth` others above it. */
  at(depth: number): bigint {
    this.require(depth + 1);
    return widen(this.words[this.length - 1 - depth]!);
  }

  pop(): bigint {
    const value = this.at(0);
    this.length--;
    return value;
  }

  /** Top first. */
  peek(count = 1): bigint[] {
    const values: bigint[] = [];
    for (let depth = 0; depth < count; depth++) values.push(this.at(depth));
    return values;
  }

  popN(count = 1): bigint[] {
    const values = this.peek(count);
    this.length -= count;
    return values;
  }

  dup(position: number): void {
    this.push(this.at(position - 1));
  }

  swap(depth: number): void {
    this.exchange(0, depth);
  }

  exchange(first: number, second: number): void {
    this.require(Math.max(first, second) + 1);
    const { words } = this;
    const [one, other] = [this.length - 1 - first, this.length - 1 - second];
    [words[one], words[other]] = [words[other]!, words[one]!];
  }

  /** Bottom first. */
  getStack(): bigint[] {
    return this.words.slice(0, this.length).map(widen);
  }

  private require(count: number): void {
    if (this.length < count) throw new EVMError(STACK_UNDERFLOW);
  }
}
