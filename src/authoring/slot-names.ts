import type { Storage } from "../analysis/storage";
import { StorageNames } from "../report/storage-names";

/** What lies in a slot that a trigger watches. */
export interface SlotContent {
  /** Such as `config.fee` or `queue[2]`. */
  readonly label: string;
  /** The slot of a mapping itself is never written: its entries lie at hashes. */
  readonly isMapping: boolean;
}

/** Nothing for a slot at a hash whose key is not known, and for one that the contract does not use. */
export function contentsOf(storage: Storage, slot: bigint): SlotContent[] {
  const fields = new StorageNames(storage.layout, new Map(), { account: String }).fieldsAt(slot);
  if (fields.length > 0)
    return fields.map(({ label, type }) => ({ label, isMapping: type.encoding === "mapping" }));
  return storage.variablesAt(slot).map(({ name }) => ({ label: name, isMapping: false }));
}
