import type * as Secp256k1 from "tiny-secp256k1";

import { toAddress } from "../../chain/hex";

let library: typeof Secp256k1 | undefined;

export const ECRECOVER_ADDRESS = toAddress(1n);

export async function loadSecp256k1(): Promise<void> {
  library ??= await import("tiny-secp256k1");
}

/**
 * The public key behind a signature, for the precompile, which has checked that `v` is 27 or 28.
 * Throws when there is none. The precompile takes any error for that, so `loadSecp256k1` comes first.
 */
export function ecrecover(hash: Uint8Array, v: bigint, r: Uint8Array, s: Uint8Array): Uint8Array {
  const key = library!.recover(hash, Buffer.concat([r, s]), v === 27n ? 0 : 1, false);
  if (key === null) throw new Error("The signature belongs to no key");
  return key.slice(1);
}
