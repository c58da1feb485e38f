import { getCreateAddress } from "ethers";

import { type Address, toBytes } from "../chain/hex";
import type { Contract } from "./build/contract";
import { LIBRARY_DEPLOYER } from "./runtime/forge-defaults";

export interface Linked {
  readonly code: Uint8Array;
  /** The creation code of its libraries, for the library deployer to send in this order. */
  readonly libraries: readonly Uint8Array[];
}

/** A contract's creation code with the addresses of its external libraries filled in. */
export function link(contract: Contract, all: readonly Contract[]): Linked {
  const libraries: Contract[] = [];

  function addressOf(source: string, name: string): Address {
    const library = all.find(
      ({ sourceName, contractName }) => sourceName === source && contractName === name,
    )!;
    if (!libraries.includes(library)) libraries.push(library);
    return getCreateAddress({ from: LIBRARY_DEPLOYER, nonce: libraries.indexOf(library) });
  }

  function codeOf({ bytecode, linkReferences }: Contract): Uint8Array {
    const code = toBytes(bytecode.replace(/__.{36}__/g, "0".repeat(40)));
    for (const [source, names] of Object.entries(linkReferences)) {
      for (const [name, places] of Object.entries(names)) {
        for (const { start } of places) code.set(toBytes(addressOf(source, name)), start);
      }
    }
    return code;
  }

  const code = codeOf(contract);
  const codes: Uint8Array[] = [];
  // The list grows while it is walked, as libraries link to others.
  for (const library of libraries) codes.push(codeOf(library));
  return { code, libraries: codes };
}
