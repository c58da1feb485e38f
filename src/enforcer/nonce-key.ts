import type { Hex } from "../chain/hex";

/** A waiting transaction's sender and nonce, which a replacement shares with it. */
export function nonceKey({ from, nonce }: { from: Hex; nonce: Hex | bigint }): string {
  return `${from.toLowerCase()}:${BigInt(nonce)}`;
}
