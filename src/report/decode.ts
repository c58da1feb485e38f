import { type EventFragment, FunctionFragment, type Interface, type Result } from "ethers";

import type { Hex } from "../chain/hex";
import type { Log } from "../chain/receipt";
import { revertReason } from "../engine/revert-reason";
import type { Catalog } from "./catalog";

/** The ABIs that are likeliest to be right, best first. They decide the names of parameters. */
export type Preferred = readonly (Interface | undefined)[];

export interface DecodedCall {
  readonly fragment: FunctionFragment;
  readonly args: Result;
  /** Absent when the output does not fit the function. */
  readonly result?: Result;
}

export interface DecodedLog {
  readonly fragment: EventFragment;
  readonly args: Result;
}

/** Nothing for data that does not fit. ethers defers some of its errors until a value is read. */
function attempt(decode: () => Result): Result | undefined {
  try {
    const values = decode();
    values.toArray(true);
    return values;
  } catch {
    return undefined;
  }
}

export function functionsOf(abi?: Interface): FunctionFragment[] {
  return (abi?.fragments ?? []).filter((fragment) => FunctionFragment.isFragment(fragment));
}

const functionTables = new WeakMap<Interface, Map<Hex, FunctionFragment>>();

/** ethers would search its list anew for each selector. */
function functionOf(abi: Interface, selector: Hex): FunctionFragment | undefined {
  let table = functionTables.get(abi);
  if (table === undefined) {
    functionTables.set(abi, (table = new Map<Hex, FunctionFragment>()));
    abi.forEachFunction((fragment) => table!.set(fragment.selector, fragment));
  }
  return table.get(selector);
}

export function decodeCall(
  catalog: Catalog,
  { data, output }: { readonly data: Hex; readonly output?: Hex },
  preferred: Preferred = [],
): DecodedCall | undefined {
  if (data.length < 10) return undefined;
  const selector = data.slice(0, 10);
  for (const abi of catalog.candidates(selector, preferred)) {
    const fragment = functionOf(abi, selector);
    const args = fragment && attempt(() => abi.decodeFunctionData(fragment, data));
    if (!fragment || !args) continue;
    const result =
      output === undefined ? undefined : attempt(() => abi.decodeFunctionResult(fragment, output));
    return { fragment, args, result };
  }
  return undefined;
}

export function decodeLog(
  catalog: Catalog,
  { topics, data }: Log,
  preferred: Preferred = [],
): DecodedLog | undefined {
  const [topic] = topics;
  if (topic === undefined) return undefined;
  for (const abi of catalog.candidates(topic, preferred)) {
    const fragment = abi.getEvent(topic);
    // The Transfer of ERC-20 and that of ERC-721 differ only in what is indexed.
    if (fragment?.inputs.filter(({ indexed }) => indexed).length !== topics.length - 1) continue;
    const args = attempt(() => abi.decodeEventLog(fragment, data, topics));
    if (args) return { fragment, args };
  }
  return undefined;
}

/** Revert data in words, with the custom errors of the whole project. */
export function decodeRevert(catalog: Catalog, data: Hex, preferred: Preferred = []): string {
  const selector = data.slice(0, 10);
  if (data.length >= 10) {
    for (const abi of catalog.candidates(selector, preferred))
      if (abi.getError(selector)) return revertReason(data, abi);
  }
  return revertReason(data);
}

/** The function that the project knows under a selector. */
export function functionFor(
  catalog: Catalog,
  selector: Hex,
  preferred: Preferred = [],
): FunctionFragment | undefined {
  for (const abi of catalog.candidates(selector, preferred)) {
    const fragment = functionOf(abi, selector);
    if (fragment) return fragment;
  }
  return undefined;
}
