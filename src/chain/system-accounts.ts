import type { Address } from "./hex";

/** No standard precompile has a higher address. */
export const LAST_PRECOMPILE = 0x100n;

/**
 * The beacon roots and the block hashes (EIP-4788, EIP-2935). Only the calls before a block's first
 * transaction write to them, so their storage after the block is what every transaction saw. Reading
 * that is exact on any node, whichever of the calls it makes.
 */
export const SYSTEM_CONTRACTS: ReadonlySet<Address> = new Set([
  "0x000f3df6d732807ef1319fb7b8bb8522d0beac02",
  "0x0000f90827f1c53a10cb7a02335b175320002935",
]);
