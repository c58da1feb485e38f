import { keccak256 } from "ethers";
import { LRUCache } from "lru-cache";

import { type Hex, toBytes, toHex } from "../../chain/hex";

/** Mapping keys, addresses and event topics: short, and hashed again in every transaction. */
const LONGEST_REMEMBERED = 96;

const remembered = new LRUCache<Hex, Uint8Array>({ max: 4096 });

export function keccak(data: Uint8Array): Uint8Array {
  if (data.length > LONGEST_REMEMBERED) return toBytes(keccak256(data));
  const key = toHex(data);
  let hash = remembered.get(key);
  if (hash === undefined) remembered.set(key, (hash = toBytes(keccak256(data))));
  return hash;
}
