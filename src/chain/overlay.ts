import { andThen, type Awaitable } from "./awaitable";
import type { Address } from "./hex";
import type { AccountState, StateReader, Write } from "./state";

interface Storage {
  /** When set, slots that are not listed are zero, whatever the base holds. */
  readonly wiped: boolean;
  readonly slots: Map<bigint, bigint>;
}

/** Sets a key, and returns the function that puts back what was there. */
export function setUndoably<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): () => void {
  const previous = map.get(key);
  map.set(key, value);
  return previous === undefined ? () => map.delete(key) : () => map.set(key, previous);
}

/** Writes on top of a state that stays as it is. */
export class Overlay implements StateReader {
  protected readonly accounts = new Map<Address, AccountState>();
  private readonly storages = new Map<Address, Storage>();

  constructor(readonly base: StateReader) {}

  account(address: Address): Awaitable<AccountState> {
    return this.accounts.get(address) ?? this.fetchAccount(address);
  }

  storage(address: Address, slot: bigint): Awaitable<bigint> {
    const storage = this.storages.get(address);
    return storage?.slots.get(slot) ?? (storage?.wiped ? 0n : this.fetchSlot(address, slot));
  }

  /** Returns the function that undoes the write. Undo in reverse order. */
  write(write: Write): () => void {
    switch (write.kind) {
      case "account":
        return setUndoably(this.accounts, write.address, write.account);
      case "storage":
        return setUndoably(this.storageOf(write.address).slots, write.slot, write.value);
      case "wipe":
        return setUndoably(this.storages, write.address, { wiped: true, slots: new Map() });
    }
  }

  apply(writes: Iterable<Write>): this {
    for (const write of writes) this.write(write);
    return this;
  }

  /** Lets the base show through again for one account. */
  discard(address: Address): void {
    this.accounts.delete(address);
    this.storages.delete(address);
  }

  protected fetchAccount(address: Address): Awaitable<AccountState> {
    return this.base.account(address);
  }

  protected fetchSlot(address: Address, slot: bigint): Awaitable<bigint> {
    return this.base.storage(address, slot);
  }

  protected storageOf(address: Address): Storage {
    let storage = this.storages.get(address);
    if (storage === undefined) {
      storage = { wiped: false, slots: new Map() };
      this.storages.set(address, storage);
    }
    return storage;
  }
}

/** An overlay that also remembers what it has read, so that the base is asked once. */
export class CachedState extends Overlay {
  /** How many accounts and slots were read from the base. */
  fetched = 0;

  protected override fetchAccount(address: Address): Awaitable<AccountState> {
    return andThen(this.base.account(address), (account) => {
      this.fetched++;
      if (!this.accounts.has(address)) this.accounts.set(address, account);
      return account;
    });
  }

  protected override fetchSlot(address: Address, slot: bigint): Awaitable<bigint> {
    const { slots } = this.storageOf(address);
    return andThen(this.base.storage(address, slot), (value) => {
      this.fetched++;
      if (!slots.has(slot)) slots.set(slot, value);
      return value;
    });
  }
}
