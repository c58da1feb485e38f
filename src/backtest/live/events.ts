// The events of Phylax's State Oracle, in each of its versions.
import { Interface } from "ethers";

import type { Address, Hex } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import { CredibleError } from "../../errors";

const CURRENT = new Interface([
  "event AssertionAdded(address indexed adopter, bytes32 indexed key, uint256 block, address indexed verifier, bytes metadata, bytes proof)",
  "event AssertionRemoved(address indexed adopter, bytes32 indexed key, uint256 block)",
  "event StorageReset(address indexed adopter, bytes32 indexed key, uint256 block)",
]);

/** Version 1 indexes nothing. Its removal has the topic of the current one. */
const FIRST = new Interface([
  "event AssertionAdded(address adopter, bytes32 key, uint256 block)",
  "event AssertionRemoved(address adopter, bytes32 key, uint256 block)",
]);

export const TOPICS: readonly Hex[] = [
  ...new Set(
    [CURRENT, FIRST].flatMap((abi) =>
      abi.fragments.map((each) => abi.getEvent(each.format())!.topicHash),
    ),
  ),
];

export interface OracleEvent {
  readonly name: "AssertionAdded" | "AssertionRemoved" | "StorageReset";
  readonly adopter: Address;
  /** The assertion's id, or the key of the storage that is reset. */
  readonly key: Hex;
  /** The block from which it takes effect. */
  readonly effective: number;
  /** The creation code, or a signature that says the code is at Phylax's own service. */
  readonly proof?: Hex;
}

export function decodeEvent(log: Log): OracleEvent {
  try {
    const { name, args } = (log.topics.length === 1 ? FIRST : CURRENT).parseLog(log)!;
    return {
      name: name as OracleEvent["name"],
      adopter: (args.adopter as string).toLowerCase(),
      key: args.key as Hex,
      effective: Number(args.block),
      proof: args.proof as Hex | undefined,
    };
  } catch (cause) {
    throw new CredibleError(
      `An event of ${log.address} with the topic ${log.topics[0]} fits no version of the State Oracle that we know. Check the oracle's address.`,
      { cause },
    );
  }
}
