import { andThen, type Awaitable } from "../../chain/awaitable";
import { internCode } from "../../chain/code";
import type { Address } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { AccountState, StateReader, Write } from "../../chain/state";
import type { StateDiff } from "./state-diffs";

/** The state between two transactions of a block: its parent's, with what has been executed or traced since. */
export class BlockState implements StateReader {
  /** A diff has only the fields that changed. The others are fetched if anything reads them. */
  private readonly accounts = new Map<Address, Partial<AccountState>>();
  private readonly storages: Overlay;
  private readonly writtenSlots = new Set<string>();
  private readonly wiped = new Set<Address>();

  constructor(private readonly parent: StateReader) {
    this.storages = new Overlay(parent);
  }

  account(address: Address): Awaitable<AccountState> {
    const { nonce, balance, code } = this.accounts.get(address) ?? {};
    if (nonce !== undefined && balance !== undefined && code) return { nonce, balance, code };
    return andThen(this.parent.account(address), (old) => ({
      nonce: nonce ?? old.nonce,
      balance: balance ?? old.balance,
      code: code ?? old.code,
    }));
  }

  storage(address: Address, slot: bigint): Awaitable<bigint> {
    return this.storages.storage(address, slot);
  }

  /** Whether an account, or one of its slots, is still as the parent block left it. */
  isUnchanged(address: Address, slot?: bigint): boolean {
    if (this.wiped.has(address)) return false;
    if (slot === undefined) return !this.accounts.has(address);
    return !this.writtenSlots.has(`${address} ${slot}`);
  }

  apply(writes: Iterable<Write>): void {
    for (const write of writes) {
      if (write.kind === "account") this.accounts.set(write.address, write.account);
      else this.storages.write(write);
      if (write.kind === "wipe") this.wiped.add(write.address);
      if (write.kind === "storage") this.writtenSlots.add(`${write.address} ${write.slot}`);
    }
  }

  applyDiff(diff: StateDiff): void {
    for (const [address, { nonce, balance, code, storage }] of Object.entries(diff)) {
      if (typeof nonce === "number") this.update(address, { nonce: BigInt(nonce) });
      if (balance) this.update(address, { balance: BigInt(balance) });
      // No code is removed by a transaction that has a diff, but some tracers say "0x" for no change.
      if (code && code !== "0x") this.update(address, { code: internCode(code) });
      for (const [slot, value] of Object.entries(storage ?? {})) {
        this.apply([{ kind: "storage", address, slot: BigInt(slot), value: BigInt(value) }]);
      }
    }
  }

  async credit(credits: Iterable<readonly [Address, bigint]>): Promise<void> {
    for (const [address, amount] of credits) {
      if (amount === 0n) continue;
      this.update(address, { balance: (await this.account(address)).balance + amount });
    }
  }

  private update(address: Address, fields: Partial<AccountState>): void {
    this.accounts.set(address, { ...this.accounts.get(address), ...fields });
  }
}
