import { type Fragment, FunctionFragment, Interface, type JsonFragment } from "ethers";

import { allArtifacts } from "../../project/artifacts";
import type { Project } from "../../project/project";
import { ADMINISTRATION_ABI } from "../abi/administration";
import { selectorOf } from "../abi/calldata";
import { BRAVO_ABI, GOVERNOR_ABI } from "../abi/governor";
import { MULTI_SEND } from "../abi/multi-send";
import { SAFE_ABI } from "../abi/safe";
import { TIMELOCK_ABI } from "../abi/timelock";
import { ERC1155_ABI, TOKEN_ABI } from "../abi/tokens";
import { ASSERTIONS_ABI } from "../checks/check";
import type { Field } from "../input/field";
import { readAbiFiles } from "./abi-files";

/** The function that calldata seems to call, for calls whose source does not name it. */
export type FunctionFinder = (data: string) => FunctionFragment | undefined;

const COMMON_ABIS = [
  SAFE_ABI,
  TIMELOCK_ABI,
  GOVERNOR_ABI,
  BRAVO_ABI,
  TOKEN_ABI,
  ERC1155_ABI,
  ADMINISTRATION_ABI,
];

/** What puts names to calldata and to revert data. */
export interface Names {
  readonly find: FunctionFinder;
  readonly errors: () => Interface;
  /** About ABI files that could not be used. */
  readonly warnings: readonly string[];
}

/** @param abiPaths Files and folders, whose functions go before those of the project's artifacts. */
export async function namesIn(project: Project, abiPaths?: Field): Promise<Names> {
  const given = await readAbiFiles(abiPaths);
  // Contracts share most of their ABI, and parsing it is slow, so each entry is parsed once at most.
  const entries = new Map<string, JsonFragment>();
  for (const { abi } of await allArtifacts(project)) {
    for (const entry of abi) entries.set(JSON.stringify(entry), entry);
  }
  const ofType = (wanted: string): (Fragment | JsonFragment)[] =>
    [...entries.values(), ...given.fragments].filter(({ type }) => type === wanted);
  let errors: Interface | undefined;
  return {
    find: functionFinder(ofType("function")),
    errors: () => (errors ??= new Interface([...ofType("error"), ...ASSERTIONS_ABI.fragments])),
    warnings: given.warnings,
  };
}

/** Of two functions with one selector, a common one wins, and then the later. */
export function functionFinder(abi: readonly (Fragment | JsonFragment)[] = []): FunctionFinder {
  const common = bySelector([MULTI_SEND, ...COMMON_ABIS.flatMap(({ fragments }) => fragments)]);
  let own: typeof common | undefined;
  return (data) => common.get(selectorOf(data)) ?? (own ??= bySelector(abi)).get(selectorOf(data));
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
