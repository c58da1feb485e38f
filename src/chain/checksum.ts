import { getAddress } from "ethers";
import { LRUCache } from "lru-cache";

import type { Address } from "./hex";

const spelt = new LRUCache<Address, string>({ max: 1024 });

/** An address as users see it (EIP-55). That takes a hash, and every verdict names the same few. */
export function checksummed(address: Address): string {
  let text = spelt.get(address);
  if (text === undefined) spelt.set(address, (text = getAddress(address)));
  return text;
}
