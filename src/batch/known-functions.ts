import { FunctionFragment, Interface } from "ethers";

import { selectorOf } from "./calldata";
import { SAFE_ABI } from "./safe-abi";

/** The function that calldata seems to call, for calls whose source does not name it. */
export type FunctionFinder = (data: string) => FunctionFragment | undefined;

export const TOKEN_ABI = new Interface([
  "function balanceOf(address account) view returns (uint256)",
  "function allowance(address owner, address spender) view returns (uint256)",
  "function totalSupply() view returns (uint256)",
  "function transfer(address to, uint256 amount)",
  "function transferFrom(address from, address to, uint256 amount)",
  "function approve(address spender, uint256 amount)",
  "function setApprovalForAll(address operator, bool approved)",
  "event Approval(address indexed owner, address indexed spender, uint256 amount)",
]);

const ADMINISTRATION_ABI = new Interface([
  "function owner() view returns (address)",
  "function paused() view returns (bool)",
  "function hasRole(bytes32 role, address account) view returns (bool)",
  "function transferOwnership(address newOwner)",
  "function grantRole(bytes32 role, address account)",
  "function revokeRole(bytes32 role, address account)",
  "function upgradeTo(address implementation)",
  "function upgradeToAndCall(address implementation, bytes data)",
  "function upgradeAndCall(address proxy, address implementation, bytes data)",
  "function updateDelay(uint256 delay)",
  "function addOwnerWithThreshold(address owner, uint256 threshold)",
  "function removeOwner(address previous, address owner, uint256 threshold)",
  "function swapOwner(address previous, address oldOwner, address newOwner)",
  "function changeThreshold(uint256 threshold)",
  "function enableModule(address module)",
  "function disableModule(address previous, address module)",
  "function setGuard(address guard)",
  "function setFallbackHandler(address handler)",
]);

export function functionFinder(projectAbis: readonly Interface[] = []): FunctionFinder {
  const known = new Map<string, FunctionFragment>();
  for (const abi of [...projectAbis, ADMINISTRATION_ABI, TOKEN_ABI, SAFE_ABI]) {
    for (const fragment of abi.fragments.filter((item) => FunctionFragment.isFragment(item))) {
      known.set(fragment.selector, fragment);
    }
  }
  return (data) => known.get(selectorOf(data));
}
