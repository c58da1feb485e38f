import { LRUCache } from "lru-cache";
import { z } from "zod";

import { codeHash, internCode } from "../../chain/code";
import { type Address, type Hex, NO_BYTES, toHex, toQuantity } from "../../chain/hex";
import { rpcState } from "../../chain/rpc-state";
import type { AccountState, StateReader } from "../../chain/state";
import { SYSTEM_CONTRACTS } from "../../chain/system-accounts";
import { CredibleError } from "../../errors";
import type { Cache } from "../cache";
import { type Archive, fetchHeader } from "../node/archive";
import { NEEDS_ARCHIVE, NodeError } from "../node/errors";
import { BYTES, HASH, QUANTITY } from "../node/shapes";

const ACCOUNT = z.object({ nonce: QUANTITY, balance: QUANTITY, codeHash: HASH.optional() });

export const SAVED_STATE = z.object({
  accounts: z.array(z.tuple([z.string(), ACCOUNT])),
  /** Storage slots and the hashes of earlier blocks. */
  words: z.array(z.tuple([z.string(), QUANTITY])),
});
export type SavedState = z.infer<typeof SAVED_STATE>;

/** Code is kept apart from the blocks that use it, once for all of them. */
export class CodeStore {
  private readonly stored = new LRUCache<Hex, Uint8Array>({
    maxSize: 8_000_000,
    sizeCalculation: (code) => code.length,
  });

  constructor(private readonly cache: Cache) {}

  async read(hash: Hex): Promise<Uint8Array | undefined> {
    if (!this.stored.has(hash)) {
      const hex = await this.cache.read(`code ${hash}`, BYTES.min(4));
      if (hex !== undefined) this.stored.set(hash, internCode(hex));
    }
    return this.stored.get(hash);
  }

  async write(code: Uint8Array): Promise<Hex> {
    const hash = toHex(codeHash(code));
    if (!this.stored.has(hash)) {
      this.stored.set(hash, code);
      await this.cache.write(`code ${hash}`, toHex(code));
    }
    return hash;
  }
}

/** The state that a block's first transaction saw. Each value is fetched once, and can be saved. */
export class ParentState implements StateReader {
  /** Whether it holds anything that is not saved yet. */
  grown = false;
  /** The first read that failed. A user's check could swallow the error, and so pass or fail by it. */
  failure?: Error;

  private readonly savedAccounts: Map<Address, z.infer<typeof ACCOUNT>>;
  private readonly accounts = new Map<Address, Promise<AccountState>>();
  private readonly words: Map<string, Hex>;
  private readonly before: StateReader;
  private readonly after: StateReader;

  constructor(
    private readonly archive: Archive,
    private readonly codes: CodeStore,
    private readonly blockNumber: number,
    saved?: SavedState,
  ) {
    this.savedAccounts = new Map(saved?.accounts);
    this.words = new Map(saved?.words);
    this.before = rpcState(archive.rpc, toQuantity(blockNumber - 1));
    this.after = rpcState(archive.rpc, toQuantity(blockNumber));
  }

  account(address: Address): Promise<AccountState> {
    let account = this.accounts.get(address);
    if (account === undefined) this.accounts.set(address, (account = this.loadAccount(address)));
    return account;
  }

  async storage(address: Address, slot: bigint): Promise<bigint> {
    const state = SYSTEM_CONTRACTS.has(address) ? this.after : this.before;
    const read = async (): Promise<Hex> => toQuantity(await state.storage(address, slot));
    return BigInt(await this.word(`${address} ${toQuantity(slot)}`, read));
  }

  hashOf(number: bigint): Promise<Hex> {
    const read = async (): Promise<Hex> =>
      (await fetchHeader(this.archive.rpc, Number(number))).hash;
    return this.word(`block ${number}`, read);
  }

  /** Takes a value that came another way, unless one is known. */
  learnAccount(address: Address, account: AccountState): void {
    if (!this.accounts.has(address)) this.accounts.set(address, this.keep(address, account));
  }

  learnSlot(address: Address, slot: bigint, value: bigint): void {
    const key = `${address} ${toQuantity(slot)}`;
    if (SYSTEM_CONTRACTS.has(address) || this.words.has(key)) return;
    this.words.set(key, toQuantity(value));
  }

  toSaved(): SavedState {
    return { accounts: [...this.savedAccounts], words: [...this.words] };
  }

  private async word(key: string, read: () => Promise<Hex>): Promise<Hex> {
    let value = this.words.get(key);
    if (value === undefined) this.words.set(key, (value = await this.fetch(read())));
    return value;
  }

  private async loadAccount(address: Address): Promise<AccountState> {
    const saved = this.savedAccounts.get(address);
    const code = saved?.codeHash === undefined ? NO_BYTES : await this.codes.read(saved.codeHash);
    if (saved && code) return { nonce: BigInt(saved.nonce), balance: BigInt(saved.balance), code };
    return this.keep(address, await this.fetch(this.before.account(address)));
  }

  private async keep(address: Address, account: AccountState): Promise<AccountState> {
    const { nonce, balance, code } = account;
    this.savedAccounts.set(address, {
      nonce: toQuantity(nonce),
      balance: toQuantity(balance),
      codeHash: code.length === 0 ? undefined : await this.codes.write(code),
    });
    return account;
  }

  private async fetch<Value>(read: Value | Promise<Value>): Promise<Value> {
    try {
      const value = await read;
      this.grown = true;
      return value;
    } catch (error) {
      throw (this.failure ??= this.explained(error as Error));
    }
  }

  private explained(error: Error): Error {
    if (!(error instanceof NodeError) || error.fault !== "pruned") return error;
    return new CredibleError(
      `The node does not give the state of block ${this.blockNumber - 1}.${NEEDS_ARCHIVE} ` +
        error.message.replace(NEEDS_ARCHIVE, ""),
    );
  }
}
