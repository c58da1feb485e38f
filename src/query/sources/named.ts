import type { Detector } from "./detector";

function named(id: string, description: string, message: string, text: string): [string, Detector] {
  return [id, { id, description, message, pattern: { file: id, text } }];
}

/** The queries that come with the plugin. */
export const NAMED_QUERIES: ReadonlyMap<string, Detector> = new Map([
  named(
    "write-after-call",
    "A write that may follow a call which can re-enter the contract",
    "$write may be written after an external call.",
    `FIND ExternalCall call, StorageWrite write IN call.after
     WHERE call.isCall, !call.isSend,
       -- Releasing the lock has to come last.
       !regexMatch(write.function.definingContractName, "ReentrancyGuard.*")`,
  ),
  named(
    "unchecked-write",
    "A write that some path reaches with no check of the sender",
    "$entry may write $write with no check of the sender.",
    `FIND Function entry, StorageWrite write IN entry.reachableWithoutSenderCheck
     WHERE entry.isExternallyCallable, entry.contract.isContract`,
  ),
  named(
    "unknown-write",
    "A write whose location the analysis cannot tell",
    "$entry may write storage that the analysis cannot name.",
    `FIND Function entry, StorageWrite write IN entry.reachable
     WHERE entry.isExternallyCallable, entry.contract.isContract, write.location == ""`,
  ),
  named(
    "divide-before-multiply",
    "A product of a quotient from the same function, which has been rounded",
    "The result of $division is rounded, and then multiplied.",
    `FIND DivideExpression division, Result quotient IN division.results, Use use IN quotient
     WHERE use.user IS MultiplyExpression
     AS division, product = use.user`,
  ),
]);
