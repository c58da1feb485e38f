// The values that free variables are tried with, where no equation says which to take.
import { toBigInt, toHex, toWord } from "../../../chain/hex";
import type { Frame } from "../../../engine/trace/trace";
import {
  ADDRESS,
  areComparable,
  fits,
  INTEGER,
  keyOf,
  partsOf,
  type Type,
  type Value,
} from "../values";
import type { ObservedTransaction } from "./observed-transaction";

const WORD: Type = { kind: "bytes", size: 32 };
/** A word of unknown type that is smaller is taken for a number. */
const LEAST_ADDRESS = 1n << 128n;
const MOST_ADDRESS = (1n << 160n) - 1n;

export type Shown = readonly [Value, Type];

/** How many earlier values each of this many variables keeps. All their combinations are tried. */
export function mostKept(variables: number): number {
  return [256, 32, 10][variables - 1] ?? 4;
}

/** The addresses, arguments and mapping keys of a transaction and of its inner calls. */
export function shownBy(transaction: ObservedTransaction): Shown[] {
  const { trace, contracts } = transaction;
  const addresses = new Set<bigint>();
  const words = new Set<bigint>();
  const shown: Shown[] = [[trace.transaction.value, INTEGER]];
  function show(value: Value, type: Type): void {
    if (type.kind === "address") addresses.add(value as bigint);
    else shown.push([value, type]);
    for (const part of partsOf(value, type)) show(...part);
  }
  function showArguments({ target, input }: Frame): boolean {
    const contract = contracts.find((each) => transaction.addressOf(each) === target);
    const fn = contract?.functions.get(toHex(input.subarray(0, 4)));
    const args = fn?.argumentsIn(input);
    args?.forEach((arg, at) => show(arg, fn!.inputs[at]!));
    return args !== undefined;
  }

  const known = contracts.map((contract) => transaction.addressOf(contract));
  for (const address of [trace.transaction.from, ...trace.touched, ...known])
    addresses.add(BigInt(address));
  for (const { frame } of [...trace.calls, ...trace.failedCalls]) {
    if (showArguments(frame) || frame !== trace.root) continue;
    for (let at = 4; at + 32 <= frame.input.length; at += 32)
      words.add(toBigInt(frame.input.subarray(at, at + 32)));
  }
  // A mapping's slot is the hash of a key and of the mapping's own slot.
  for (const preimage of trace.preimages.values())
    if (preimage.length === 64) words.add(toBigInt(preimage.subarray(0, 32)));
  for (const word of words) {
    if (word >= LEAST_ADDRESS && word <= MOST_ADDRESS) addresses.add(word);
    if (word >= LEAST_ADDRESS && addresses.has(word)) continue;
    shown.push([word, INTEGER], [BigInt.asIntN(256, word), INTEGER], [toWord(word), WORD]);
  }
  return [...Array.from(addresses, (address): Shown => [address, ADDRESS]), ...shown];
}

/** The shown values of a type, and after them the earlier ones, each once. */
export function candidatesOf(
  type: Type,
  shown: readonly Shown[],
  earlier: readonly Value[],
): Value[] {
  const fitting = shown
    .filter(([value, other]) => areComparable(type, other) && fits(value, type))
    .map(([value]) => value);
  return [...new Map([...fitting, ...earlier].map((value) => [keyOf(value), value])).values()];
}
