import { id, Interface } from "ethers";

import { selectorOf } from "./calldata";

/** OpenZeppelin's Governor. */
export const GOVERNOR_ABI = new Interface([
  "function propose(address[] targets, uint256[] values, bytes[] calldatas, string description)",
  "function queue(address[] targets, uint256[] values, bytes[] calldatas, bytes32 descriptionHash)",
  "function execute(address[] targets, uint256[] values, bytes[] calldatas, bytes32 descriptionHash)",
  "function timelock() view returns (address)",
  "function COUNTING_MODE() view returns (string)",
  "function relay(address target, uint256 value, bytes data)",
]);

export const BRAVO_ABI = new Interface([
  "function propose(address[] targets, uint256[] values, string[] signatures, bytes[] calldatas, string description)",
]);

/** Bravo's timelock hashes a signature as it is spelt. Without one, the data has its own selector. */
export function bravoCalldata(signature: string, data: string): string {
  return signature === "" ? data : selectorOf(id(signature)) + data.slice(2);
}
