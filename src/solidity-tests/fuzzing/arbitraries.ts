import { getAddress, type ParamType, toBeHex } from "ethers";
import fc, { type Random, type Stream, Value } from "fast-check";

import { toAddress, toHex } from "../../chain/hex";
import type { Write } from "../../chain/state";

const MAX_ITEMS = 16;
const MAX_BYTES = 100;

/** Numbers that mean something to the contracts: their addresses, balances and stored values. */
export function dictionaryOf(writes: readonly Write[]): bigint[] {
  const words = writes.flatMap((write) => {
    if (write.kind === "storage") return [write.value];
    return write.kind === "account" ? [BigInt(write.address), write.account.balance] : [];
  });
  return [...new Set([0n, ...words])];
}

/**
 * Integers of every magnitude, with the ends of the range and the dictionary's words mixed in.
 * Evenly drawn ones would nearly all be huge. Wherever one came from, it shrinks towards zero.
 */
class Integers extends fc.Arbitrary<bigint> {
  private readonly whole: fc.Arbitrary<bigint>;
  private readonly min: bigint;
  private readonly max: bigint;

  constructor(
    private readonly bits: number,
    private readonly signed: boolean,
    private readonly dictionary: readonly bigint[],
  ) {
    super();
    this.min = signed ? -(2n ** BigInt(bits - 1)) : 0n;
    this.max = this.min + 2n ** BigInt(bits) - 1n;
    this.whole = fc.bigInt(this.min, this.max);
  }

  generate(random: Random): Value<bigint> {
    const wrap = this.signed ? BigInt.asIntN.bind(BigInt) : BigInt.asUintN.bind(BigInt);
    return new Value(wrap(this.bits, this.draw(random)), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is bigint {
    return this.whole.canShrinkWithoutContext(value);
  }

  shrink(value: bigint, context: unknown): Stream<Value<bigint>> {
    return this.whole.shrink(value, context);
  }

  private draw(random: Random): bigint {
    const pick = (values: readonly bigint[]): bigint =>
      values[random.nextInt(0, values.length - 1)]!;
    const source = random.nextInt(1, 10);
    if (source === 1) return pick([0n, 1n, 2n, this.min, this.min + 1n, this.max - 1n, this.max]);
    if (source <= 3) return pick(this.dictionary) + pick([0n, 0n, 1n, -1n]);
    const size = random.nextBigInt(0n, 2n ** BigInt(random.nextInt(1, this.bits)) - 1n);
    return this.signed && random.nextBoolean() ? -size : size;
  }
}

/** Values of an ABI type, in the form that ethers encodes. */
export function arbitraryOf(type: ParamType, dictionary: readonly bigint[]): fc.Arbitrary<unknown> {
  if (type.isTuple())
    return fc.tuple(...type.components.map((field) => arbitraryOf(field, dictionary)));
  if (type.isArray()) {
    const { arrayLength, arrayChildren } = type;
    const [minLength, maxLength] = arrayLength < 0 ? [0, MAX_ITEMS] : [arrayLength, arrayLength];
    return fc.array(arbitraryOf(arrayChildren, dictionary), { minLength, maxLength, size: "max" });
  }
  const [, kind, digits] = /^(\D+)(\d*)$/.exec(type.baseType)!;
  const size = Number(digits);
  switch (kind) {
    case "bool":
      return fc.boolean();
    case "string":
      return fc.string({ unit: "grapheme", maxLength: MAX_ITEMS, size: "max" });
    case "address":
      return new Integers(160, false, dictionary).map((value) => getAddress(toAddress(value)));
    case "bytes":
      return digits === ""
        ? fc.uint8Array({ maxLength: MAX_BYTES, size: "max" }).map(toHex)
        : new Integers(size * 8, false, dictionary).map((value) => toBeHex(value, size));
    default:
      return new Integers(size, kind === "int", dictionary);
  }
}
