import { type BlockEnv, blockEnvOf, fetchBlock, type RpcBlock } from "../../chain/block";
import { internCode } from "../../chain/code";
import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { CachedState } from "../../chain/overlay";
import { ask, type Rpc } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import { isAtLeast, isHardfork, type Rules } from "../../chain/rules";
import type { StateReader, Write } from "../../chain/state";
import { SYSTEM_CONTRACTS } from "../../chain/system-accounts";
import type { RpcTransaction } from "../../chain/transaction";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { LocalSettings } from "../host-setup";
import type { UnseenBlocks } from "./unseen-blocks";

export type WaitingTransaction = RpcTransaction & { readonly hash: Hex };

/** The block that the network would mine now. */
export interface Pending extends ExecutionEnv {
  readonly transactions: readonly WaitingTransaction[];
}

/**
 * Creation code that returns PREVRANDAO, which the pending block does not show. A zero byte goes
 * first, since code that begins with 0xEF cannot be returned.
 */
const PREVRANDAO_PROBE = "0x4460015260215ff3";

/** How many accounts and slots stay cached before the cache starts afresh. */
const MOST_CACHED = 50_000;

/** Keeping the cache across a send that we do not execute costs two requests, so it is done only this often in a row. */
const MOST_SKIPS = 4;

/** What we know of the latest block. */
interface Head {
  number: bigint;
  hash: Hex;
  /** Of the state that the cache holds. Absent when the network has not shown it. */
  stateRoot?: Hex;
  /** The timestamp of the latest block when the cache was begun. */
  readonly earliest: bigint;
  readonly state: CachedState;
  written: number;
  /** How many sends in a row were not executed. */
  skips: number;
}

/**
 * The in-process network as the engine needs it. What was read stays cached for as long as the
 * network's state root is the one that the judged transactions led to.
 */
export class ChainCache {
  private knownRules?: Rules;
  private head?: Head;
  /** Outlives `head` in a row of sends that are not executed, since those change no code. */
  private readonly codes = new Map<Address, Uint8Array>();
  /** The pending blocks on whose timestamp nothing depends so far. */
  private readonly timeless = new WeakSet<BlockEnv>();

  constructor(
    private readonly rpc: Rpc,
    private readonly settings: LocalSettings,
    private readonly unseen?: UnseenBlocks,
  ) {}

  async rules(): Promise<Rules> {
    const { hardfork, unlimitedCodeSize, rip7212, coverageProbe } = this.settings;
    if (!isHardfork(hardfork) || !isAtLeast(hardfork, "shanghai")) {
      throw new CredibleError(
        `Transactions cannot be judged under the hardfork "${hardfork}". ` +
          'Set the network\'s hardfork to "shanghai", "cancun", "prague" or "osaka".',
      );
    }
    const chainId = this.knownRules?.chainId ?? BigInt(await ask<Hex>(this.rpc, "eth_chainId"));
    return (this.knownRules ??= { chainId, hardfork, unlimitedCodeSize, rip7212, coverageProbe });
  }

  async pending(): Promise<Pending> {
    const rules = await this.rules();
    const block = await fetchBlock<WaitingTransaction>(this.rpc, "pending", true);
    const { number, state, earliest } = await this.headBefore(block);
    // Just after forking a chain whose clock is ahead, Hardhat proposes a time before the parent's,
    // which it would then refuse to pin.
    const proposed = BigInt(block.timestamp);
    const env = this.envOf(block, number + 1n, proposed < earliest ? earliest + 1n : proposed);
    return {
      rules,
      block: env,
      state: this.withSystemWrites(state, env),
      transactions: block.transactions,
    };
  }

  async codeOf(address: Address): Promise<Uint8Array> {
    const code =
      this.codes.get(address) ??
      internCode(await ask<Hex>(this.rpc, "eth_getCode", address, "latest"));
    this.codes.set(address, code);
    return code;
  }

  /** The pending block's timestamp follows the wall clock until it is pinned. */
  async pin(timestamp: bigint): Promise<void> {
    await ask(this.rpc, "evm_setNextBlockTimestamp", toQuantity(timestamp));
  }

  /** For a block that has been judged. If nothing read its time, any time gives the same verdict. */
  async pinIfRead(block: BlockEnv): Promise<void> {
    if (!this.timeless.has(block)) await this.pin(block.timestamp);
  }

  /** Moves the cache past a block whose receipts have confirmed these writes; without any, drops it. */
  advance({ number, hash, stateRoot }: RpcBlock, writes?: readonly Write[]): void {
    const { head } = this;
    if (this.unseen) this.unseen.expected = BigInt(number);
    if (head === undefined || writes === undefined) return this.forget();
    Object.assign(head, { number: BigInt(number), hash, stateRoot, skips: 0 });
    head.written += writes.length;
    head.state.apply(writes);
    for (const write of writes)
      if (write.kind === "account") this.codes.set(write.address, write.account.code);
    if (head.written + head.state.fetched + this.codes.size > MOST_CACHED) this.forget();
  }

  /** Comes before a send that is not executed. It drops whatever no longer holds. */
  async beforeSkip(): Promise<void> {
    if (this.head && this.head.skips++ < MOST_SKIPS) {
      await this.headBefore(await fetchBlock(this.rpc, "pending"));
    } else {
      this.head = undefined;
      await this.checkForUnseenBlocks();
    }
  }

  /** Moves past the block of such a send, which changed only these accounts and the coinbase, and no code. */
  async afterSkip(addresses: readonly Address[]): Promise<void> {
    const { head, unseen } = this;
    if (unseen?.expected !== undefined) unseen.expected++;
    if (head === undefined) return;
    const { number, hash, stateRoot, miner } = await fetchBlock(this.rpc, "latest");
    Object.assign(head, { number: BigInt(number), hash, stateRoot });
    for (const address of [...addresses, miner.toLowerCase()]) head.state.discard(address);
  }

  /** Makes a change of the chain that needs no verdict. */
  async change<Result>(request: () => Promise<Result>): Promise<Result> {
    const following = this.unseen?.expected !== undefined;
    await this.checkForUnseenBlocks();
    this.stopFollowing();
    try {
      return await request();
    } finally {
      if (following) await this.follow();
    }
  }

  /** From now on, every block is expected to pass through the hook. */
  async follow(): Promise<void> {
    if (this.unseen) this.unseen.expected ??= await this.latestNumber();
  }

  stopFollowing(): void {
    if (this.unseen) this.unseen.expected = undefined;
    this.forget();
  }

  async checkForUnseenBlocks(): Promise<void> {
    const { unseen } = this;
    if (unseen?.expected === undefined) return;
    if (!(await unseen.check(await this.latestNumber()))) this.forget();
  }

  private forget(): void {
    this.head = undefined;
    this.codes.clear();
  }

  private async latestNumber(): Promise<bigint> {
    return BigInt(await ask<Hex>(this.rpc, "eth_blockNumber"));
  }

  /**
   * Plugins can write to the network's state without any request. The root of an empty pending
   * block shows that; one with transactions shows nothing, so the cache is not trusted then.
   */
  private async headBefore(pending: RpcBlock<unknown>): Promise<Head> {
    const stateRoot = pending.transactions.length === 0 ? pending.stateRoot : undefined;
    const { head } = this;
    const holds =
      head?.hash === pending.parentHash &&
      stateRoot !== undefined &&
      head.stateRoot === stateRoot &&
      // A mocked call can change the state otherwise than we saw, and leave the same receipt.
      this.settings.mockingPlugin?.() === undefined;
    if (holds) return head;
    this.forget();
    const { number, hash, timestamp } = await fetchBlock(this.rpc, "latest");
    await this.unseen?.check(BigInt(number));
    return (this.head = {
      number: BigInt(number),
      hash,
      stateRoot,
      earliest: BigInt(timestamp),
      state: new CachedState(rpcState(this.rpc, "latest")),
      written: 0,
      skips: 0,
    });
  }

  private envOf(block: RpcBlock<unknown>, number: bigint, timestamp: bigint): BlockEnv {
    let prevRandao: Promise<bigint> | undefined;
    const probe = async (): Promise<bigint> =>
      BigInt(
        await ask<Hex>(this.rpc, "eth_call", { data: PREVRANDAO_PROBE, gas: "0x186a0" }, "pending"),
      );
    const { timeless } = this;
    const header = Object.assign({}, block, { number: toQuantity(number) });
    const { coinbase, gasLimit, baseFee, excessBlobGas, hashOf } = blockEnvOf(header, this.rpc);
    const env: BlockEnv = {
      number,
      coinbase,
      gasLimit,
      baseFee,
      excessBlobGas,
      hashOf,
      get timestamp() {
        timeless.delete(env);
        return timestamp;
      },
      prevRandao: () => (prevRandao ??= probe()),
    };
    timeless.add(env);
    return env;
  }

  private withSystemWrites(state: StateReader, block: BlockEnv): StateReader {
    const pending = rpcState(this.rpc, "pending");
    return {
      account: (address) => state.account(address),
      storage: (address, slot) => {
        if (!SYSTEM_CONTRACTS.has(address)) return state.storage(address, slot);
        // The beacon roots are filed by timestamp.
        this.timeless.delete(block);
        return pending.storage(address, slot);
      },
    };
  }
}
