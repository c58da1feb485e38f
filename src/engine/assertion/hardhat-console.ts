import { format } from "node:util";

import { AbiCoder, id } from "ethers";

import { type Hex, toBytes } from "../../chain/hex";
import { selectorOf } from "../trace/call-records";

const COMBINED = ["uint256", "string", "bool", "address"];
const ALONE = ["int256", "bytes", ...Array.from({ length: 32 }, (_, size) => `bytes${size + 1}`)];

let signatures: Map<Hex, string[]> | undefined;

function combinations(length: number): string[][] {
  if (length === 0) return [[]];
  return combinations(length - 1).flatMap((head) => COMBINED.map((type) => [...head, type]));
}

function listSignatures(): Map<Hex, string[]> {
  const lists = [
    ...[0, 1, 2, 3, 4].flatMap(combinations),
    ...ALONE.map((type) => [type]),
    ["string", "int256"],
  ];
  // Older copies of the library hash "uint" and "int" where the ABI has "uint256" and "int256".
  const spellings = (types: string[]): string[] => [
    types.join(),
    types.join().replaceAll("int256", "int"),
  ];
  return new Map(
    lists.flatMap((types) =>
      spellings(types).map((list) => [id(`log(${list})`).slice(0, 10), types] as const),
    ),
  );
}

/** Strings are decoded as bytes, since ethers refuses one that is not valid UTF-8. */
function decodeAsText(types: readonly string[], data: Uint8Array): string[] {
  const lenient = types.map((type) => (type === "string" ? "bytes" : type));
  return Array.from(AbiCoder.defaultAbiCoder().decode(lenient, data), (value, at) =>
    types[at] === "string" ? Buffer.from(toBytes(value as Hex)).toString() : String(value),
  );
}

/** The line that a call to Hardhat's or forge-std's console prints; nothing for any other data. */
export function consoleLine(calldata: Uint8Array): string | undefined {
  const types = (signatures ??= listSignatures()).get(selectorOf(calldata));
  if (types === undefined) return undefined;
  try {
    const [first = "", ...rest] = decodeAsText(types, calldata.subarray(4));
    // Node would round a large number under %d or %i.
    return format(
      first.replace(/%%|%[di]/g, (mark) => (mark === "%%" || !rest.length ? mark : "%s")),
      ...rest,
    );
  } catch {
    return undefined;
  }
}
