import { concat, keccak256, TypedDataEncoder, ZeroAddress } from "ethers";

import type { Call } from "./calldata";
import { encodeMultiSend } from "./multi-send";
import { CALL, DELEGATECALL, SAFE_ABI, type SafeCall } from "./safe";

/** The fields of the EIP-712 type `SafeTx`, which are the parameters of `getTransactionHash`. */
const SAFE_TX = (SAFE_ABI.getFunction("getTransactionHash")?.inputs ?? []).map(
  ({ name, type }) => ({ name, type }),
);

export interface SafeHashes {
  readonly domainHash: string;
  readonly messageHash: string;
  readonly safeTxHash: string;
}

/** The Safe app sends a lone call as it is. A library that a source names is always used. */
export function isSentDirectly(calls: readonly Call[], namedLibrary?: string): boolean {
  return calls.length === 1 && namedLibrary === undefined;
}

/** @param library MultiSendCallOnly, or nothing for a call that is sent directly. */
export function safeCallOf(calls: readonly Call[], library: string | undefined): SafeCall {
  if (library !== undefined) {
    return { to: library, value: 0n, data: encodeMultiSend(calls), operation: DELEGATECALL };
  }
  const { to, value, data } = calls[0] as Call;
  return { to, value, data, operation: CALL };
}

/** The arguments that `execTransaction` and `getTransactionHash` share, with no gas or refund set. */
export function argumentsOf({ to, value, data, operation }: SafeCall): unknown[] {
  return [to, value, data, operation, 0, 0, 0, ZeroAddress, ZeroAddress];
}

/** As a Safe of 1.3.0 or later computes them. */
export function hashesOf(call: SafeCall, safe: string, chainId: bigint, nonce: bigint): SafeHashes {
  const values = [...argumentsOf(call), nonce];
  const message = Object.fromEntries(SAFE_TX.map(({ name }, index) => [name, values[index]]));
  const domainHash = TypedDataEncoder.hashDomain({ chainId, verifyingContract: safe });
  const messageHash = TypedDataEncoder.hashStruct("SafeTx", { SafeTx: SAFE_TX }, message);
  const safeTxHash = keccak256(concat(["0x1901", domainHash, messageHash]));
  return { domainHash, messageHash, safeTxHash };
}
