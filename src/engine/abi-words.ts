// Most functions of `ph` and most cheatcodes take and give nothing but a row of words. ethers builds
// its coders anew for every call, which costs more than such a call does, so they are read here.
import type { ParamType } from "ethers";

import { type Hex, toAddress, toBigInt, toHex, toWordBytes } from "../chain/hex";

/** A value that fills one word. `toWord` gives nothing for one that does not fit its type. */
interface WordType {
  read(word: Uint8Array): unknown;
  toWord(value: unknown): bigint | undefined;
}

function unsigned(bits: number, show: (value: bigint) => unknown): WordType {
  const limit = 1n << BigInt(bits);
  return {
    read: (word) => show(toBigInt(word.slice(32 - bits / 8))),
    toWord(value) {
      const number = BigInt(value as bigint | number | Hex);
      return number >= 0n && number < limit ? number : undefined;
    },
  };
}

function wordType({ type }: ParamType): WordType | undefined {
  if (type === "address") return unsigned(160, toAddress);
  if (type === "bool")
    return { read: (word) => toBigInt(word) !== 0n, toWord: (value) => (value ? 1n : 0n) };
  const [, kind, digits] = /^(uint|bytes)(\d+)$/.exec(type) ?? [];
  const size = Number(digits);
  if (kind !== "bytes") return kind === undefined ? undefined : unsigned(size, (value) => value);
  return {
    read: (word) => toHex(word.slice(0, size)),
    toWord: (value) =>
      typeof value === "string" && value.length === 2 + 2 * size
        ? BigInt(value) << BigInt(256 - 8 * size)
        : undefined,
  };
}

/** Parameters that are each one word, or a struct of single words. */
export class WordRow {
  private constructor(
    private readonly params: readonly ParamType[],
    private readonly types: readonly WordType[],
  ) {}

  /** Nothing for any other parameters. */
  static of(params: readonly ParamType[]): WordRow | undefined {
    const types = params.flatMap((param) => param.components ?? param).map(wordType);
    return types.every((type) => type !== undefined) ? new WordRow(params, types) : undefined;
  }

  /** Gives structs as objects, and nothing for too little data. Like ethers, it ignores padding. */
  decode(data: Uint8Array, offset = 0): unknown[] | undefined {
    if (data.length - offset < 32 * this.types.length && this.types.length > 0) return undefined;
    let at = 0;
    const next = (): unknown =>
      this.types[at]!.read(data.slice(offset + 32 * at, offset + 32 * ++at));
    return this.params.map(({ components }) =>
      components ? Object.fromEntries(components.map(({ name }) => [name, next()])) : next(),
    );
  }

  /** Takes structs as arrays, and gives nothing for values that do not fit. */
  encode(values: readonly unknown[]): Uint8Array | undefined {
    const fields = values.flat();
    if (fields.length !== this.types.length) return undefined;
    const data = new Uint8Array(32 * fields.length);
    for (const [at, type] of this.types.entries()) {
      const word = type.toWord(fields[at]);
      if (word === undefined) return undefined;
      data.set(toWordBytes(word), 32 * at);
    }
    return data;
  }
}
