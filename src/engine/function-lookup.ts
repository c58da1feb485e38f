import type { FunctionFragment, Interface } from "ethers";

import type { Hex } from "../chain/hex";

const tables = new WeakMap<Interface, ReadonlyMap<Hex, FunctionFragment>>();

/** As `abi.getFunction(selector)`, which hashes every signature again each time that it is asked. */
export function functionBySelector(
  abi: Interface | undefined,
  selector: Hex,
): FunctionFragment | undefined {
  if (abi === undefined) return undefined;
  if (!tables.has(abi)) {
    const table = new Map<Hex, FunctionFragment>();
    abi.forEachFunction((fragment) => table.set(fragment.selector, fragment));
    tables.set(abi, table);
  }
  return tables.get(abi)!.get(selector);
}
