import { type Fragment, FunctionFragment, Interface, type JsonFragment } from "ethers";

import { allArtifacts } from "../../project/artifacts";
import type { Project } from "../../project/project";
import { selectorOf } from "../abi/calldata";
import { ASSERTIONS_ABI } from "../checks/check";
import { SAFE_ABI } from "../abi/safe";
import { TOKEN_ABI } from "../abi/tokens";

/** The function that calldata seems to call, for calls whose source does not name it. */
export type FunctionFinder = (data: string) => FunctionFragment | undefined;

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

/** What puts names to calldata and to revert data. */
export interface Names {
  readonly find: FunctionFinder;
  readonly errors: () => Interface;
}

export async function namesIn(project: Project): Promise<Names> {
  // Contracts share most of their ABI, and parsing it is slow, so each entry is parsed once at most.
  const entries = new Map<string, JsonFragment>();
  for (const { abi } of await allArtifacts(project)) {
    for (const entry of abi) entries.set(JSON.stringify(entry), entry);
  }
  const ofType = (wanted: string): JsonFragment[] =>
    [...entries.values()].filter(({ type }) => type === wanted);
  let errors: Interface | undefined;
  return {
    find: functionFinder(ofType("function")),
    errors: () => (errors ??= new Interface([...ofType("error"), ...ASSERTIONS_ABI.fragments])),
  };
}

export function functionFinder(projectAbi: readonly JsonFragment[] = []): FunctionFinder {
  const abis = [SAFE_ABI, TOKEN_ABI, ADMINISTRATION_ABI];
  const common = bySelector(abis.flatMap(({ fragments }) => fragments));
  let own: typeof common | undefined;
  return (data) =>
    common.get(selectorOf(data)) ?? (own ??= bySelector(projectAbi)).get(selectorOf(data));
}

function bySelector(abi: readonly (Fragment | JsonFragment)[]): Map<string, FunctionFragment> {
  const functions = new Map<string, FunctionFragment>();
  for (const entry of abi.filter(({ type }) => type === "function")) {
    try {
      const fragment = FunctionFragment.from(entry);
      functions.set(fragment.selector, fragment);
    } catch {
      // A library's ABI can hold types, such as enums by name, that no calldata has.
    }
  }
  return functions;
}
