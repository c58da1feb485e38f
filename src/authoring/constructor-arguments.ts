import type { ParamType } from "ethers";

import { CredibleError } from "../errors";
import { show } from "../registration/fields";

/** Splits JSON into strings and numbers, so that a number inside a string is left alone. */
const TOKENS = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** Reads `--args`. A whole number keeps all its digits, which `JSON.parse` alone would round. */
export function parseArguments(text: string): unknown[] {
  try {
    const exact = text.replace(TOKENS, (token) =>
      /^-?\d{16,}$/.test(token) ? `"${token}"` : token,
    );
    const parsed: unknown = JSON.parse(exact);
    if (Array.isArray(parsed)) return parsed;
  } catch {
    // Reported below.
  }
  throw new CredibleError(`--args must be a JSON array such as '["0x…", 100]', not ${show(text)}.`);
}

/** Values that most constructors accept: nothing is zero or empty, and no two addresses are equal. */
export function standIns(inputs: readonly ParamType[]): unknown[] {
  let addresses = 0;
  function standIn(type: ParamType): unknown {
    if (type.isTuple()) return type.components.map(standIn);
    if (type.isArray())
      return Array.from({ length: Math.abs(type.arrayLength) }, () => standIn(type.arrayChildren));
    if (type.type === "address")
      return `0x${"1".repeat(32)}${String(++addresses).padStart(8, "0")}`;
    if (type.type === "bool") return true;
    if (type.type === "string") return "text";
    if (type.type.startsWith("bytes")) return `0x${"01".repeat(Number(type.type.slice(5)) || 1)}`;
    // An enum is a uint8, and the shortest flow window lasts 10 seconds.
    return type.type === "uint8" ? 1 : 10;
  }
  return inputs.map(standIn);
}
