import { andThen, type Awaitable } from "../../chain/awaitable";
import type { Address } from "../../chain/hex";
import { CachedState, Overlay, setUndoably } from "../../chain/overlay";
import type { AccountState, StateReader, Write } from "../../chain/state";

/** Accounts and slots. A slot's presence says nothing of its account's. */
class AccessSet {
  private readonly accounts = new Set<Address>();
  readonly slots = new Map<Address, Set<bigint>>();

  has(address: Address, slot?: bigint): boolean {
    if (slot === undefined) return this.accounts.has(address);
    return this.slots.get(address)?.has(slot) ?? false;
  }

  add(address: Address, slot?: bigint): void {
    if (slot === undefined) this.accounts.add(address);
    else if (!this.slots.get(address)?.add(slot)) this.slots.set(address, new Set([slot]));
  }

  delete(address: Address, slot?: bigint): void {
    if (slot === undefined) this.accounts.delete(address);
    else this.slots.get(address)?.delete(slot);
  }
}

/** A state, with what the EVM keeps beside it for the length of a transaction. */
export class Layer {
  readonly state: Overlay;
  readonly warm = new AccessSet();
  readonly transient = new Map<string, bigint>();

  constructor(base: StateReader) {
    this.state = new Overlay(new CachedState(base));
  }
}

export function slotKey(address: Address, slot: bigint): string {
  return `${address}:${slot.toString(16)}`;
}

/** A write in the journal. A storage write carries the value that it replaced. */
export type JournalEntry =
  | Exclude<Write, { kind: "storage" }>
  | (Extract<Write, { kind: "storage" }> & { readonly previous: bigint });

/** Everything that one execution can change, with the means to undo a frame. */
export class World implements StateReader {
  /** The writes that stand, oldest first. */
  readonly journal: JournalEntry[] = [];
  /** How many warmings and transient writes have not been reverted. */
  bookkeeping = 0;
  /** The layer that opcodes act on. An assertion's fork switch replaces it. */
  live: Layer;
  /** As if each had been given to `warmForever`. */
  warmPrecompiles?: ReadonlySet<Address>;

  private readonly accessed = new AccessSet();
  private readonly alwaysWarm = new AccessSet();
  private readonly undos: (() => void)[] = [];
  private readonly checkpoints: number[] = [];

  /** @param pinned Accounts that keep their own layer, whichever one is live. */
  constructor(
    base: StateReader,
    private readonly pinned?: ReadonlyMap<Address, Layer>,
  ) {
    this.live = new Layer(base);
  }

  /** The slots of each account that were read or written, in failed frames too. */
  get accessedSlots(): ReadonlyMap<Address, ReadonlySet<bigint>> {
    return this.accessed.slots;
  }

  account(address: Address): Awaitable<AccountState> {
    return this.layerOf(address).state.account(address);
  }

  storage(address: Address, slot: bigint): Awaitable<bigint> {
    this.accessed.add(address, slot);
    return this.layerOf(address).state.storage(address, slot);
  }

  /** The value before this execution began, which prices an SSTORE. */
  originalStorage(address: Address, slot: bigint): Awaitable<bigint> {
    return this.layerOf(address).state.base.storage(address, slot);
  }

  updateAccount(address: Address, fields: Partial<AccountState>): Awaitable<void> {
    return andThen(this.account(address), (old) => {
      const { nonce = old.nonce, balance = old.balance, code = old.code } = fields;
      if (nonce === old.nonce && balance === old.balance && code === old.code) return;
      this.write({ kind: "account", address, account: { nonce, balance, code } });
    });
  }

  setStorage(address: Address, slot: bigint, value: bigint): Awaitable<void> {
    return andThen(this.storage(address, slot), (previous) =>
      this.write({ kind: "storage", address, slot, value, previous }),
    );
  }

  wipeStorage(address: Address): void {
    this.write({ kind: "wipe", address });
  }

  transient(address: Address, slot: bigint): bigint {
    return this.live.transient.get(slotKey(address, slot)) ?? 0n;
  }

  setTransient(address: Address, slot: bigint, value: bigint): void {
    if (this.transient(address, slot) === value) return;
    this.countUntilReverted(setUndoably(this.live.transient, slotKey(address, slot), value));
  }

  isWarm(address: Address, slot?: bigint): boolean {
    if (slot === undefined && this.warmPrecompiles?.has(address)) return true;
    return this.alwaysWarm.has(address, slot) || this.layerOf(address).warm.has(address, slot);
  }

  /** Says whether it was warm already. */
  warm(address: Address, slot?: bigint): boolean {
    if (this.isWarm(address, slot)) return true;
    const { warm } = this.layerOf(address);
    warm.add(address, slot);
    this.countUntilReverted(() => warm.delete(address, slot));
    return false;
  }

  /** Warms for the whole execution, on every layer and whatever reverts. */
  warmForever(address: Address, slot?: bigint): void {
    this.alwaysWarm.add(address, slot);
  }

  /** Has `undo` called if the current frame, or one around it, fails. */
  onRevert(undo: () => void): void {
    this.undos.push(undo);
  }

  checkpoint(): void {
    this.checkpoints.push(this.undos.length);
  }

  commit(): void {
    this.checkpoints.pop();
  }

  revert(): void {
    for (const undo of this.undos.splice(this.checkpoints.pop() ?? 0).reverse()) undo();
  }

  private layerOf(address: Address): Layer {
    return this.pinned?.get(address) ?? this.live;
  }

  private write(entry: JournalEntry): void {
    const undo = this.layerOf(entry.address).state.write(entry);
    this.journal.push(entry);
    this.onRevert(() => {
      undo();
      this.journal.pop();
    });
  }

  private countUntilReverted(undo: () => void): void {
    this.bookkeeping++;
    this.onRevert(() => {
      undo();
      this.bookkeeping--;
    });
  }
}
