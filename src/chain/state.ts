import type { Awaitable } from "./awaitable";
import { type Address, NO_BYTES } from "./hex";

export interface AccountState {
  readonly nonce: bigint;
  readonly balance: bigint;
  readonly code: Uint8Array;
}

export const EMPTY_ACCOUNT: AccountState = { nonce: 0n, balance: 0n, code: NO_BYTES };

/** As EIP-161 has it. We make no difference between such an account and an absent one. */
export function isEmpty({ nonce, balance, code }: AccountState): boolean {
  return nonce === 0n && balance === 0n && code.length === 0;
}

/**
 * The state at one moment. A reader gives what it has at hand directly, and a promise otherwise.
 * One that cannot answer throws or rejects; it never guesses zero.
 */
export interface StateReader {
  account(address: Address): Awaitable<AccountState>;
  storage(address: Address, slot: bigint): Awaitable<bigint>;
}

export const EMPTY_STATE: StateReader = {
  account: () => EMPTY_ACCOUNT,
  storage: () => 0n,
};

export interface AccountWrite {
  readonly kind: "account";
  readonly address: Address;
  readonly account: AccountState;
}

export interface StorageWrite {
  readonly kind: "storage";
  readonly address: Address;
  readonly slot: bigint;
  readonly value: bigint;
}

/** Sets every slot of the account to zero. */
export interface StorageWipe {
  readonly kind: "wipe";
  readonly address: Address;
}

export type Write = AccountWrite | StorageWrite | StorageWipe;
