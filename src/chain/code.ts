import { LRUCache } from "lru-cache";

import { type Hex, NO_BYTES, toBytes } from "./hex";
import { keccak } from "./keccak";

const interned = new LRUCache<Hex, Uint8Array>({
  maxSize: 2_000_000,
  sizeCalculation: (code) => code.length,
});
const hashes = new WeakMap<Uint8Array, Uint8Array>();

/** Gives equal code the same array, under which its hash and its analysis are kept. */
export function internCode(hex: Hex): Uint8Array {
  if (hex.length <= 2) return NO_BYTES;
  let code = interned.get(hex);
  if (code === undefined) interned.set(hex, (code = toBytes(hex)));
  return code;
}

export function codeHash(code: Uint8Array): Uint8Array {
  let hash = hashes.get(code);
  if (hash === undefined) hashes.set(code, (hash = keccak(code)));
  return hash;
}
