import { Interface, keccak256 } from "ethers";

import type { Call } from "./calldata";

export const TIMELOCK_ABI = new Interface([
  "function schedule(address target, uint256 value, bytes data, bytes32 predecessor, bytes32 salt, uint256 delay)",
  "function scheduleBatch(address[] targets, uint256[] values, bytes[] payloads, bytes32 predecessor, bytes32 salt, uint256 delay)",
  "function execute(address target, uint256 value, bytes data, bytes32 predecessor, bytes32 salt)",
  "function executeBatch(address[] targets, uint256[] values, bytes[] payloads, bytes32 predecessor, bytes32 salt)",
  "function getMinDelay() view returns (uint256)",
  "function getTimestamp(bytes32 id) view returns (uint256)",
  "function hasRole(bytes32 role, address account) view returns (bool)",
]);

export interface Operation {
  readonly calls: readonly Call[];
  readonly predecessor: string;
  readonly salt: string;
}

export interface Schedule extends Omit<Operation, "calls"> {
  /** In seconds. */
  readonly delay: bigint;
}

export function encodeSchedule(operation: Operation, delay: bigint): string {
  return TIMELOCK_ABI.encodeFunctionData("scheduleBatch", [...argumentsOf(operation), delay]);
}

export function encodeExecute(operation: Operation): string {
  return TIMELOCK_ABI.encodeFunctionData("executeBatch", argumentsOf(operation));
}

export function operationIdOf(operation: Operation): string {
  return keccak256(`0x${encodeExecute(operation).slice(10)}`);
}

function argumentsOf({ calls, predecessor, salt }: Operation): unknown[] {
  const columns = (["to", "value", "data"] as const).map((key) => calls.map((call) => call[key]));
  return [...columns, predecessor, salt];
}
