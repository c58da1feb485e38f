import { getAddress, isHexString, parseUnits } from "ethers";

import type { Hex } from "../../chain/hex";

export type Value = bigint | boolean | string;

/** The types that cheatcodes compare, print and parse, under the names that they have in `envUint`. */
export const VALUE_TYPES = {
  Bool: "bool",
  Uint: "uint256",
  Int: "int256",
  Address: "address",
  Bytes32: "bytes32",
  String: "string",
  Bytes: "bytes",
} as const;

export type ValueType = (typeof VALUE_TYPES)[keyof typeof VALUE_TYPES];

/** As `vm.toString` gives it. */
export function show(type: ValueType, value: Value): string {
  return type === "address" ? getAddress(value as string) : String(value);
}

const UNITS: Readonly<Record<string, number>> = { wei: 0, gwei: 9, ether: 18 };

function parseInteger(text: string): bigint | undefined {
  const [, sign, radix, decimal, exponent = "0", unit = "wei"] =
    /^([+-]?)(?:(0x[\da-f]+|0b[01]+|0o[0-7]+)|(\d+(?:\.\d+)?)(?:e(\d\d?))?\s*(wei|gwei|ether)?)$/i.exec(
      text,
    ) ?? [];
  if (sign === undefined) return undefined;
  try {
    const size = radix
      ? BigInt(radix)
      : parseUnits(decimal!, Number(exponent) + UNITS[unit.toLowerCase()]!);
    return sign === "-" ? -size : size;
  } catch {
    return undefined;
  }
}

function parseBytes(text: string, length?: number): Hex | undefined {
  const hex = text.replace(/^(0x)?/i, "0x").toLowerCase();
  return text !== "" && isHexString(hex, length ?? true) ? hex : undefined;
}

/** The value that a variable's text stands for, or nothing when it is not of the type. */
export function parse(type: ValueType, text: string): Value | undefined {
  switch (type) {
    case "string":
      return text;
    case "bool":
      return /^(true|false|0|1)$/i.test(text) ? /^[t1]/i.test(text) : undefined;
    case "uint256":
    case "int256": {
      const value = parseInteger(text);
      const wrapped =
        type === "int256" ? BigInt.asIntN(256, value ?? 0n) : BigInt.asUintN(256, value ?? 0n);
      return value === wrapped ? value : undefined;
    }
    case "address":
      return parseBytes(text, 20);
    case "bytes32":
      return parseBytes(text, 32);
    case "bytes":
      return parseBytes(text);
  }
}
