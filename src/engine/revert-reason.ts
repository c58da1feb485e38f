import { AbiCoder, Interface } from "ethers";

import { type Hex, toBytes, toHex } from "../chain/hex";
import type { Rules } from "../chain/rules";
import { type Ending, isRevert } from "./evm/frame-results";

const BUILT_IN = new Interface([]);
export const ERROR_STRING = "0x08c379a0";

const PANICS: Readonly<Record<string, string>> = {
  "1": "assert failed",
  "11": "arithmetic overflow or underflow",
  "12": "division by zero",
  "21": "value out of an enum's range",
  "22": "corrupt storage byte array",
  "31": "pop from an empty array",
  "32": "array index out of bounds",
  "41": "too much memory allocated",
  "51": "call to an unset function pointer",
};

/** The revert data of Solidity's `revert(message)`. */
export function errorString(message: string): Uint8Array {
  return toBytes(
    `${ERROR_STRING}${AbiCoder.defaultAbiCoder().encode(["string"], [message]).slice(2)}`,
  );
}

/** A decoded ABI value as Solidity source would spell it. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  return typeof value === "string" && !/^0x[0-9a-f]*$/i.test(value)
    ? JSON.stringify(value)
    : String(value);
}

/** Revert data in words: the text of a `require`, a panic, or a custom error that the ABI knows. */
export function revertReason(data: Hex, abi: Interface = BUILT_IN): string {
  if (data === "0x") return "reverted without a reason";
  try {
    if (data.startsWith(ERROR_STRING)) {
      // As bytes, since ethers refuses a string that is not valid UTF-8.
      const [text] = AbiCoder.defaultAbiCoder().decode(["bytes"], `0x${data.slice(10)}`);
      return Buffer.from(toBytes(text as Hex)).toString();
    }
    const error = abi.parseError(data);
    if (error?.signature === "Panic(uint256)") {
      const code = (error.args[0] as bigint).toString(16);
      return `panic 0x${code} (${PANICS[code] ?? "unknown code"})`;
    }
    if (error) return `${error.name}(${error.args.map(formatValue).join(", ")})`;
  } catch {
    // Data that does not fit its selector is shown as it is.
  }
  return `custom error ${data}`;
}

/** Why a frame failed. */
export function failureReason(ending: Ending, abi?: Interface): string {
  if (isRevert(ending)) return revertReason(toHex(ending.output), abi);
  return ending.error?.replace(/ at .*/, "") ?? "";
}

/** Why an assertion's own code failed. solc emits no invalid opcode, unless it builds for a later hardfork. */
export function assertionFailure(ending: Ending, { hardfork }: Rules, abi?: Interface): string {
  const reason = failureReason(ending, abi);
  if (isRevert(ending) || reason !== "invalid opcode") return reason;
  return (
    `${reason}. It may be built for a later hardfork than the network's, which is ${hardfork}: ` +
    "lower evmVersion in the compiler's settings, or raise the network's hardfork"
  );
}
