import { id, Interface } from "ethers";

import type { Call } from "./calldata";

export const CALL = 0;
export const DELEGATECALL = 1;

export interface SafeCall extends Call {
  readonly operation: number;
}

/** What we call on a Safe, the same from 1.3.0 on. Its proxy answers `masterCopy` by itself. */
export const SAFE_ABI = new Interface([
  "function masterCopy() view returns (address)",
  "function VERSION() view returns (string)",
  "function nonce() view returns (uint256)",
  "function approvedHashes(address owner, bytes32 hash) view returns (uint256)",
  "function getOwners() view returns (address[])",
  "function getThreshold() view returns (uint256)",
  "function getModulesPaginated(address start, uint256 pageSize) view returns (address[], address)",
  "function getStorageAt(uint256 slot, uint256 words) view returns (bytes)",
  "function getTransactionHash(address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, uint256 nonce) view returns (bytes32)",
  "function execTransaction(address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice, address gasToken, address refundReceiver, bytes signatures) returns (bool)",
  "function execTransactionFromModule(address to, uint256 value, bytes data, uint8 operation) returns (bool)",
  "function approveHash(bytes32 hash)",
]);

const control = (label: string, name: string, ...args: unknown[]): SafeControl => ({
  label,
  name,
  args,
  data: SAFE_ABI.encodeFunctionData(name, args),
});

/** A part of who controls a Safe, with the getter that reads it. */
export interface SafeControl {
  readonly label: string;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly data: string;
}

export const SAFE_CONTROLS: readonly SafeControl[] = [
  // First, since the proxy answers this itself and the implementation answers all the rest.
  control("implementation", "masterCopy"),
  control("owners", "getOwners"),
  control("threshold", "getThreshold"),
  control("modules", "getModulesPaginated", "0x0000000000000000000000000000000000000001", 100),
  control("guard", "getStorageAt", id("guard_manager.guard.address"), 1),
  control("fallback handler", "getStorageAt", id("fallback_manager.handler.address"), 1),
  // From Safe 1.5.0 on; before, the slot is empty.
  control("module guard", "getStorageAt", id("module_manager.module_guard.address"), 1),
];
