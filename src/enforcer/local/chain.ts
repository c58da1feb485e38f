import { type BlockEnv, blockEnvOf, fetchBlock, type RpcBlock } from "../../chain/block";
import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { CachedState } from "../../chain/overlay";
import { ask, type Rpc } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import { isAtLeast, isHardfork, type Rules } from "../../chain/rules";
import type { StateReader, Write } from "../../chain/state";
import { SYSTEM_CONTRACTS } from "../../chain/system-accounts";
import type { RpcTransaction } from "../../chain/transaction";
import { isSelfContained } from "../../engine/reachability";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { LocalSettings } from "../network";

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

/** What we know of the latest block. */
interface Head {
  number: bigint;
  /** The timestamp of the latest block when we began to follow the chain. */
  readonly earliest: bigint;
  readonly coinbase: Address;
  readonly state: CachedState;
  written: number;
  /** For each account that was asked about, whether its code can leave it. */
  readonly selfContained: Map<Address, boolean>;
}

/** The in-process network as the engine needs it. What was read is kept for as long as it must hold. */
export class LocalChain {
  private knownRules?: Rules;
  private knownAccounts?: Set<Address>;
  private head?: Head;
  /** The pending blocks on whose timestamp nothing depends so far. */
  private readonly timeless = new WeakSet<BlockEnv>();

  constructor(
    readonly rpc: Rpc,
    private readonly settings: LocalSettings,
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

  async holdsKeyOf(address: Address): Promise<boolean> {
    this.knownAccounts ??= new Set(
      (await ask<Hex[]>(this.rpc, "eth_accounts")).map((hex) => hex.toLowerCase()),
    );
    return this.knownAccounts.has(address);
  }

  async pending(): Promise<Pending> {
    const rules = await this.rules();
    const { number, state, earliest } = await this.latest();
    const block = await fetchBlock<WaitingTransaction>(this.rpc, "pending", true);
    // Just after forking a chain whose clock is ahead, Hardhat proposes a time before the parent's,
    // which it would then refuse to pin.
    const timestamp =
      BigInt(block.timestamp) < earliest ? toQuantity(earliest + 1n) : block.timestamp;
    const env = this.envOf({ ...block, timestamp }, number + 1n);
    return {
      rules,
      block: env,
      state: this.withSystemWrites(state, env),
      transactions: block.transactions,
    };
  }

  async isSelfContained(address: Address): Promise<boolean> {
    const { selfContained, state } = await this.latest();
    const answer =
      selfContained.get(address) ?? isSelfContained((await state.account(address)).code);
    selfContained.set(address, answer);
    return answer;
  }

  /** The pending block's timestamp follows the wall clock until it is pinned. */
  async pin(timestamp: bigint): Promise<void> {
    await ask(this.rpc, "evm_setNextBlockTimestamp", toQuantity(timestamp));
  }

  /** For a block that has been judged. If nothing read its time, any time gives the same verdict. */
  async pinIfRead(block: BlockEnv): Promise<void> {
    if (!this.timeless.has(block)) await this.pin(block.timestamp);
  }

  /** Moves the cache past a block whose receipts have confirmed these writes. */
  advance(writes: readonly Write[]): void {
    if (this.head === undefined) return;
    this.head.number++;
    this.head.written += writes.length;
    this.head.state.apply(writes);
    for (const { kind, address } of writes)
      if (kind === "account") this.head.selfContained.delete(address);
    if (this.head.written + this.head.state.fetched > MOST_CACHED) this.forget();
  }

  /** Moves the cache past a block that changed only these accounts and the coinbase, and no code. */
  advanceUnseen(addresses: readonly Address[]): void {
    if (this.head === undefined) return;
    for (const address of [...addresses, this.head.coinbase]) this.head.state.discard(address);
    this.advance([]);
  }

  /** For any change of the chain that we did not judge. */
  forget(): void {
    this.head = undefined;
  }

  private async latest(): Promise<Head> {
    if (this.head) return this.head;
    const { number, timestamp } = await fetchBlock(this.rpc, "latest");
    return (this.head = {
      number: BigInt(number),
      earliest: BigInt(timestamp),
      coinbase: (await ask<Hex>(this.rpc, "eth_coinbase")).toLowerCase(),
      state: new CachedState(rpcState(this.rpc, "latest")),
      written: 0,
      selfContained: new Map(),
    });
  }

  private envOf(block: RpcBlock<unknown>, number: bigint): BlockEnv {
    let prevRandao: Promise<bigint> | undefined;
    const probe = async (): Promise<bigint> =>
      BigInt(
        await ask<Hex>(this.rpc, "eth_call", { data: PREVRANDAO_PROBE, gas: "0x186a0" }, "pending"),
      );
    const { timeless } = this;
    const { timestamp, ...rest } = blockEnvOf({ ...block, number: toQuantity(number) }, this.rpc);
    const env: BlockEnv = {
      ...rest,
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
