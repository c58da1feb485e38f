import { fetchBlock } from "../../chain/block";
import { type Address, type Hex, toHex, toQuantity, toWord } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask, type Rpc } from "../../chain/rpc";
import type { StateReader, Write } from "../../chain/state";

/** The latest block. */
export interface BlockTime {
  readonly number: bigint;
  readonly timestamp: bigint;
}

export async function latestBlockTime(
  rpc: Rpc,
): Promise<BlockTime & { readonly isEmpty: boolean }> {
  const { number, timestamp, transactions } = await fetchBlock(rpc, "latest");
  const isEmpty = transactions.length === 0;
  return { number: BigInt(number), timestamp: BigInt(timestamp), isEmpty };
}

/**
 * Sequences run in memory, but a hint or a JavaScript check reads through the provider. For such a
 * read, this writes the sequence's state and time into the development network, under a snapshot.
 *
 * The sequence goes on reading from that network. That is sound: whatever is written here, the
 * sequence has in memory and does not ask for.
 */
export class NetworkStateWriter {
  private readonly unwritten = new Map<Address, Set<bigint>>();
  private snapshot?: Hex;
  private shown?: Overlay;
  private latest: BlockTime;
  private isUnconfirmed = false;
  private minesInBulk?: boolean;

  constructor(
    private readonly rpc: Rpc,
    private readonly start: BlockTime,
  ) {
    this.latest = start;
  }

  note(writes: readonly Write[]): void {
    for (const write of writes) {
      const slots = this.unwritten.get(write.address) ?? new Set();
      this.unwritten.set(write.address, write.kind === "storage" ? slots.add(write.slot) : slots);
    }
  }

  /** @param state The sequence's, on top of the state that the set-up left. */
  async show(state: Overlay, latest: BlockTime): Promise<void> {
    this.isUnconfirmed = true;
    this.snapshot ??= await ask<Hex>(this.rpc, "evm_snapshot");
    const shown = (this.shown ??= new Overlay(state.base));
    for (const [address, slots] of this.unwritten) {
      await this.writeAccount(address, state, shown);
      for (const slot of slots) {
        const value = await state.storage(address, slot);
        if (value === (await shown.storage(address, slot))) continue;
        await ask(this.rpc, "hardhat_setStorageAt", address, toQuantity(slot), toWord(value));
        shown.write({ kind: "storage", address, slot, value });
      }
    }
    this.unwritten.clear();
    await this.advance(latest).catch(async (error: unknown) => {
      // A network that mines on a timer has blocks that we do not know of.
      const known = this.latest.number;
      this.latest = await latestBlockTime(this.rpc);
      if (this.latest.number === known) throw error;
      await this.advance(latest);
    });
  }

  /** Whether somebody has had a transaction mined since `show`. */
  async wasDisturbed(): Promise<boolean> {
    if (!this.isUnconfirmed) return false;
    this.isUnconfirmed = false;
    if (BigInt(await ask<Hex>(this.rpc, "eth_blockNumber")) === this.latest.number) return false;
    const latest = await latestBlockTime(this.rpc);
    this.latest = latest;
    return !latest.isEmpty;
  }

  /** Puts the network back as the set-up left it. */
  async reset(): Promise<void> {
    this.unwritten.clear();
    if (this.snapshot !== undefined) await ask(this.rpc, "evm_revert", this.snapshot);
    this.snapshot = this.shown = undefined;
    this.latest = this.start;
    this.isUnconfirmed = false;
  }

  private async writeAccount(address: Address, state: StateReader, shown: Overlay): Promise<void> {
    const [old, account] = [await shown.account(address), await state.account(address)];
    const { nonce, balance, code } = account;
    if (Buffer.compare(code, old.code) !== 0)
      await ask(this.rpc, "hardhat_setCode", address, toHex(code));
    // A sender's nonce changes with every call, and matters to no reader.
    if (code.length > 0 && nonce > old.nonce)
      await ask(this.rpc, "hardhat_setNonce", address, toQuantity(nonce));
    if (balance !== old.balance)
      await ask(this.rpc, "hardhat_setBalance", address, toQuantity(balance));
    shown.write({ kind: "account", address, account });
  }

  private async advance({ number, timestamp }: BlockTime): Promise<void> {
    const seconds = timestamp - this.latest.timestamp;
    if (seconds <= 0n) return;
    const blocks = number - this.latest.number;
    // anvil really builds every block, and a jump of a year has millions.
    this.minesInBulk ??= !/^anvil/i.test(await ask<string>(this.rpc, "web3_clientVersion"));
    if (blocks > 1n && blocks <= seconds && this.minesInBulk) {
      await ask(this.rpc, "evm_setNextBlockTimestamp", toQuantity(timestamp - blocks + 1n));
      await ask(this.rpc, "hardhat_mine", toQuantity(blocks), "0x1");
      this.latest = { number, timestamp };
    } else {
      await ask(this.rpc, "evm_mine", Number(timestamp));
      this.latest = { number: this.latest.number + 1n, timestamp };
    }
  }
}
