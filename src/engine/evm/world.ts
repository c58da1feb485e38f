import type { Awaitable } from "../../chain/awaitable";
import type { Address } from "../../chain/hex";
import { Overlay, setUndoably } from "../../chain/overlay";
import type { AccountState, StateReader, Write } from "../../chain/state";

/** A state, with what the EVM keeps beside it for the length of a transaction. */
export class Layer {
  readonly state: Overlay;
  /** Addresses, and slots under `slotKey`. */
  readonly warm = new Set<string>();
  readonly transient = new Map<string, bigint>();

  constructor(base: StateReader) {
    this.state = new Overlay(base);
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
  /** The slots of each account that were read or written, in failed frames too. */
  readonly accessedSlots = new Map<Address, Set<bigint>>();
  /** How many warmings and transient changes stand. */
  bookkeeping = 0;
  /** The layer that opcodes act on. An assertion's fork switch replaces it. */
  live: Layer;

  private readonly alwaysWarm = new Set<string>();
  private readonly undos: (() => void)[] = [];
  private readonly checkpoints: number[] = [];

  /** @param pinned Accounts that keep their own layer, whichever one is live. */
  constructor(
    base: StateReader,
    private readonly pinned?: ReadonlyMap<Address, Layer>,
  ) {
    this.live = new Layer(base);
  }

  account(address: Address): Awaitable<AccountState> {
    return this.layerOf(address).state.account(address);
  }

  storage(address: Address, slot: bigint): Awaitable<bigint> {
    const slots = this.accessedSlots.get(address);
    if (slots) slots.add(slot);
    else this.accessedSlots.set(address, new Set([slot]));
    return this.layerOf(address).state.storage(address, slot);
  }

  /** The value before this execution began, which prices an SSTORE. */
  originalStorage(address: Address, slot: bigint): Awaitable<bigint> {
    return this.layerOf(address).state.base.storage(address, slot);
  }

  async updateAccount(address: Address, fields: Partial<AccountState>): Promise<void> {
    const old = await this.account(address);
    const { nonce = old.nonce, balance = old.balance, code = old.code } = fields;
    if (nonce === old.nonce && balance === old.balance && code === old.code) return;
    this.write({ kind: "account", address, account: { nonce, balance, code } });
  }

  async setStorage(address: Address, slot: bigint, value: bigint): Promise<void> {
    const previous = await this.storage(address, slot);
    this.write({ kind: "storage", address, slot, value, previous });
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
    const key = slot === undefined ? address : slotKey(address, slot);
    return this.alwaysWarm.has(key) || this.layerOf(address).warm.has(key);
  }

  /** Says whether it was warm already. */
  warm(address: Address, slot?: bigint): boolean {
    const key = slot === undefined ? address : slotKey(address, slot);
    const { warm } = this.layerOf(address);
    if (this.alwaysWarm.has(key) || warm.has(key)) return true;
    warm.add(key);
    this.countUntilReverted(() => warm.delete(key));
    return false;
  }

  /** Warms for the whole execution, on every layer and whatever reverts. */
  warmForever(address: Address, slot?: bigint): void {
    this.alwaysWarm.add(slot === undefined ? address : slotKey(address, slot));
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
