import type { Hex } from "../../chain/hex";
import { assertionId } from "../../registration/manifest/resolve";
import type { OracleEvent } from "./events";

/** From the first block up to, but not including, the second. */
export interface Window {
  readonly activationBlock: number;
  deactivationBlock?: number;
}

/** An assertion that was ever added for an adopter. */
export interface PublishedAssertion {
  readonly id: Hex;
  /** Oldest first. An id can be added again once it has ended. */
  readonly windows: Window[];
  /** Set only when the chain holds bytes that hash to the id. */
  creationCode?: Hex;
}

export function isActiveIn({ windows }: PublishedAssertion, from: number, to = from): boolean {
  return windows.some(
    ({ activationBlock, deactivationBlock = Infinity }) =>
      Math.max(activationBlock, from) <= Math.min(deactivationBlock - 1, to),
  );
}

/** Nothing if a removal has no addition before it, so that the events cannot be all. */
export function assertionsOf(events: readonly OracleEvent[]): PublishedAssertion[] | undefined {
  const byId = new Map<Hex, PublishedAssertion>();
  for (const { name, key: id, effective, proof } of events) {
    if (name === "AssertionAdded") {
      const assertion = byId.get(id) ?? { id, windows: [] };
      byId.set(id, assertion).get(id)!.windows.push({ activationBlock: effective });
      if (proof !== undefined && assertionId(proof) === id) assertion.creationCode = proof;
    } else if (name === "AssertionRemoved") {
      const open = byId.get(id)?.windows.at(-1);
      if (open === undefined || open.deactivationBlock !== undefined) return undefined;
      open.deactivationBlock = effective;
    }
  }
  return [...byId.values()];
}
