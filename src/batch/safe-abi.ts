import { Interface } from "ethers";

/** What we call on a Safe, the same from 1.3.0 on. Its proxy answers `masterCopy` by itself. */
export const SAFE_ABI = new Interface([
  "function masterCopy() view returns (address)",
  "function nonce() view returns (uint256)",
  "function approvedHashes(address owner, bytes32 hash) view returns (uint256)",
  "function getOwners() view returns (address[])",
  "function getThreshold() view returns (uint256)",
  "function getModulesPaginated(address start, uint256 pageSize) view returns (address[], address)",
  "function getStorageAt(uint256 slot, uint256 words) view returns (bytes)",
  "function getTransactionHash(address, uint256, bytes, uint8, uint256, uint256, uint256, address, address, uint256) view returns (bytes32)",
  "function execTransaction(address, uint256, bytes, uint8, uint256, uint256, uint256, address, address, bytes) returns (bool)",
]);
