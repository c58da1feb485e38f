import { Interface, keccak256 } from "ethers";

import type { Call } from "./calldata";

export const TIMELOCK_ABI = new Interface([
  "function scheduleBatch(address[], uint256[], bytes[], bytes32, bytes32, uint256)",
  "function executeBatch(address[], uint256[], bytes[], bytes32, bytes32)",
  "function getMinDelay() view returns (uint256)",
  "function getTimestamp(bytes32) view returns (uint256)",
  "function hasRole(bytes32, address) view returns (bool)",
]);

export interface Operation {
  readonly calls: readonly Call[];
  readonly predecessor: string;
  readonly salt: string;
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
