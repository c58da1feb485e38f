import type { EVMResult } from "@ethereumjs/evm";
import { AbiCoder } from "ethers";

import { type Hex, toBytes, toHex } from "../../chain/hex";
import { type Ending, isRevert, reverted } from "../../engine/evm/frame-results";
import { ERROR_STRING, failureReason } from "../../engine/revert-reason";
import type { Catalog } from "../../report/catalog";
import { decodeRevert } from "../../report/decode";

/** Thrown by a cheatcode to revert its call. The test may catch that, as it can under forge. */
export class CheatcodeError extends Error {}

/** Thrown through the EVM to end a test at once. Nothing in Solidity can catch or expect it. */
export class TestAbort extends Error {
  constructor(
    readonly status: "failed" | "skipped" | "rejected",
    reason: string,
  ) {
    super(reason);
  }
}

const coder = AbiCoder.defaultAbiCoder();
const CHEATCODE_ERROR = "0xeeaa9e6f";

/** A revert with `CheatcodeError(message)`. */
export function cheatcodeRevert(message: string): EVMResult {
  const encoded = coder.encode(["bytes"], [Buffer.from(message)]);
  return reverted(toBytes(CHEATCODE_ERROR + encoded.slice(2)));
}

/** The bytes inside `Error(string)` or `CheatcodeError(string)`; nothing for any other data. */
export function messageIn(data: Uint8Array): Hex | undefined {
  if (![CHEATCODE_ERROR, ERROR_STRING].includes(toHex(data.subarray(0, 4)))) return undefined;
  try {
    return coder.decode(["bytes"], data.subarray(4))[0] as Hex;
  } catch {
    return undefined;
  }
}

/** Revert data in words. */
export function describeRevert(catalog: Catalog, data: Uint8Array): string {
  const message = messageIn(data);
  return message === undefined
    ? decodeRevert(catalog, toHex(data))
    : Buffer.from(toBytes(message)).toString();
}

/** Why a frame failed. */
export function describeFailure(catalog: Catalog, ending: Ending): string {
  return isRevert(ending) ? describeRevert(catalog, ending.output) : failureReason(ending);
}
