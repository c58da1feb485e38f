import { type EVMBN254Interface, RustBN254 } from "@ethereumjs/evm";

import { type Address, toAddress } from "../../chain/hex";

/** The precompiles that add, multiply and pair on the curve. */
export const BN254_ADDRESSES: ReadonlySet<Address> = new Set([6n, 7n, 8n].map(toAddress));

let curve: EVMBN254Interface | undefined;
let loading: Promise<unknown> | undefined;

/** Takes tens of milliseconds, so it waits for the first call to one of the addresses. */
export async function loadBn254(): Promise<void> {
  loading ??= import("rustbn-wasm").then(({ initRustBN }) => initRustBN());
  const module = await loading;
  curve ??= new RustBN254(module);
}

/** Usable once `loadBn254` has finished. */
export const lazyBn254: EVMBN254Interface = {
  add: (input) => curve!.add(input),
  mul: (input) => curve!.mul(input),
  pairing: (input) => curve!.pairing(input),
};
