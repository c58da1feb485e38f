import type { StateManagerInterface } from "@ethereumjs/common";
import type { EVM } from "@ethereumjs/evm";
import { Account, type Address as EvmAddress, bigIntToUnpaddedBytes } from "@ethereumjs/util";

import { internCode } from "../../chain/code";
import { toBigInt, toHex } from "../../chain/hex";
import { memoize } from "../../chain/memoize";
import { EMPTY_ACCOUNT, isEmpty } from "../../chain/state";
import { addressOf } from "./evm-address";
import type { World } from "./world";

type Journal = Omit<EVM["journal"], "cleanJournal"> & { cleanJournal(): void };
type TransientStorage = EVM["transientStorage"];

/** ethereumjs names every precompile anew for each transaction. */
const prefixed = memoize(4096, (hex: string) => (hex.startsWith("0x") ? hex : `0x${hex}`));

function nothing(): void {}

/** ethereumjs asks of a code hash only whether it is that of no code. EXTCODEHASH is ours. */
const HASH_OF_ANY_CODE = new Uint8Array(32);

/** Shows a world to ethereumjs as its state manager. There is no trie, so there are no roots. */
export class WorldStateManager implements Partial<StateManagerInterface> {
  /** Hides the code of the next account read, which takes a contract past EIP-3607 as a sender. */
  hideNextCode = false;
  /** While true, an empty account is reported as absent, as the refund of EIP-7702 needs. */
  reportAbsence = false;

  readonly originalStorageCache = {
    get: async (address: EvmAddress, key: Uint8Array): Promise<Uint8Array> =>
      bigIntToUnpaddedBytes(await this.world().originalStorage(addressOf(address), toBigInt(key))),
    clear: nothing,
  };

  constructor(private readonly world: () => World) {}

  async getAccount(address: EvmAddress): Promise<Account | undefined> {
    const found = this.world().account(addressOf(address));
    const account = found instanceof Promise ? await found : found;
    const hash = account.code.length === 0 || this.hideNextCode ? undefined : HASH_OF_ANY_CODE;
    this.hideNextCode = false;
    if (this.reportAbsence && isEmpty(account)) return undefined;
    return new Account(account.nonce, account.balance, undefined, hash);
  }

  putAccount(address: EvmAddress, account?: Account): Promise<void> {
    return this.modifyAccountFields(address, account ?? EMPTY_ACCOUNT);
  }

  async modifyAccountFields(
    address: EvmAddress,
    { nonce, balance }: { nonce?: bigint; balance?: bigint },
  ): Promise<void> {
    return this.world().updateAccount(addressOf(address), { nonce, balance });
  }

  async deleteAccount(address: EvmAddress): Promise<void> {
    await this.world().updateAccount(addressOf(address), EMPTY_ACCOUNT);
    await this.clearStorage(address);
  }

  async getCode(address: EvmAddress): Promise<Uint8Array> {
    return (await this.world().account(addressOf(address))).code;
  }

  async putCode(address: EvmAddress, code: Uint8Array): Promise<void> {
    return this.world().updateAccount(addressOf(address), { code: internCode(toHex(code)) });
  }

  async getStorage(address: EvmAddress, key: Uint8Array): Promise<Uint8Array> {
    return bigIntToUnpaddedBytes(await this.world().storage(addressOf(address), toBigInt(key)));
  }

  async putStorage(address: EvmAddress, key: Uint8Array, value: Uint8Array): Promise<void> {
    return this.world().setStorage(addressOf(address), toBigInt(key), toBigInt(value));
  }

  async clearStorage(address: EvmAddress): Promise<void> {
    this.world().wipeStorage(addressOf(address));
  }
}

/** Shows a world to ethereumjs as its journal of warm accounts and checkpoints. */
export function worldJournal(world: () => World, state: WorldStateManager): Partial<Journal> {
  return {
    putAccount: (address, account) => state.putAccount(address, account),
    deleteAccount: (address) => state.deleteAccount(address),
    checkpoint: async () => world().checkpoint(),
    commit: async () => world().commit(),
    revert: async () => world().revert(),
    isWarmedAddress: (address) => world().isWarm(toHex(address)),
    addWarmedAddress: (address) => void world().warm(toHex(address)),
    isWarmedStorage: (address, slot) => world().isWarm(toHex(address), toBigInt(slot)),
    addWarmedStorage: (address, slot) => void world().warm(toHex(address), toBigInt(slot)),
    addAlwaysWarmAddress: (address) => world().warmForever(prefixed(address)),
    addAlwaysWarmSlot: (address, slot) =>
      world().warmForever(prefixed(address), BigInt(prefixed(slot))),
    // A world lasts for one transaction and makes no difference between empty and absent accounts.
    cleanup: async () => {},
    cleanJournal: nothing,
  };
}

/** Shows a world to ethereumjs as its transient storage. The journal's checkpoints cover it. */
export function worldTransientStorage(world: () => World): Partial<TransientStorage> {
  return {
    get: (address, key) =>
      bigIntToUnpaddedBytes(world().transient(addressOf(address), toBigInt(key))),
    put: (address, key, value) =>
      world().setTransient(addressOf(address), toBigInt(key), toBigInt(value)),
    checkpoint: nothing,
    commit: nothing,
    revert: nothing,
    clear: nothing,
  };
}
