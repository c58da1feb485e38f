import { keccak256 } from "ethers";
import { createKeccak, type IHasher } from "hash-wasm";

import { toBytes } from "./hex";

let hasher: IHasher | undefined;
let loading: Promise<IHasher> | undefined;

/** WebAssembly compiles in the background. Until it has, `keccak` is right but ten times slower. */
export async function loadKeccak(): Promise<void> {
  hasher = await (loading ??= createKeccak(256));
}

export function keccak(data: Uint8Array): Uint8Array {
  return hasher ? hasher.init().update(data).digest("binary") : toBytes(keccak256(data));
}
