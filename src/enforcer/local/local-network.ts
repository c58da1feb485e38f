import type { Address, Hex } from "../../chain/hex";
import { recentAccounts } from "../../chain/recent-accounts";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import type { Rules } from "../../chain/rules";
import { InvalidTransactionError } from "../../engine/evm/transact";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import { DivergenceError } from "../errors";
import type { Included, Network, PreparedSend, Sent } from "../network";
import { readSend } from "../parse-send-request";
import { paramsOf } from "../classify-methods";
import type { EnforcerSetup } from "../host-setup";
import type { Judged } from "../transaction-judge";
import { ChainCache } from "./chain-cache";
import type { IntervalMining } from "./interval-mining";
import { acceptMocked, mockingCaveats, mockingRemedy } from "./smock-divergence";
import { compareWithBlock, minedHashOf } from "./compare-receipts";
import type { SettingsTracker } from "./settings-tracker";
import { UnseenBlocks } from "./unseen-blocks";

/** A Hardhat network in this process, where every change of the chain should pass through us. */
export class LocalNetwork implements Network {
  readonly rpc: Rpc;
  /** For a client's requests, which the network logs. */
  readonly logged: Rpc;
  readonly chain: ChainCache;
  intervalMining!: IntervalMining;
  private hasControl = false;
  private accounts?: Set<Address>;

  constructor(
    readonly settings: SettingsTracker,
    private readonly complete: EnforcerSetup["complete"],
    warn: (warning: string) => void,
  ) {
    this.rpc = settings.quiet;
    this.logged = settings.logged;
    this.chain = new ChainCache(this.rpc, settings.initial, new UnseenBlocks(this.rpc, warn));
  }

  get automine(): boolean {
    return this.settings.automine;
  }

  rules(): Promise<Rules> {
    return this.chain.rules();
  }

  executionEnv(): Promise<ExecutionEnv> {
    return new ChainCache(this.rpc, this.settings.initial).pending();
  }

  /** Takes interval mining over from Hardhat, and from now on expects to see every block. */
  async takeControl(): Promise<void> {
    if (!this.hasControl) {
      const { interval } = this.settings;
      if (interval !== 0) await ask(this.rpc, "evm_setIntervalMining", 0);
      this.intervalMining.set(interval);
      this.hasControl = true;
      this.chain.stopFollowing();
    }
    await this.chain.follow();
  }

  recentAccounts(): Promise<Iterable<Address>> {
    return recentAccounts(this.rpc);
  }

  checkForUnseenBlocks(): Promise<void> {
    return this.chain.checkForUnseenBlocks();
  }

  async forward(request: RpcRequest, active: boolean): Promise<unknown> {
    const { method } = request;
    if (method === "evm_snapshot") return this.logged.request(request);
    if (method === "evm_setIntervalMining" && this.hasControl) {
      this.intervalMining.set(paramsOf(request)[0]);
      return true;
    }
    if (!active) this.chain.stopFollowing();
    const result = await this.chain.change(() => this.logged.request(request));
    if (method === "hardhat_reset") {
      // Hardhat's own timer may be running again, until `takeControl` comes before the next verdict.
      this.intervalMining.set(0);
      this.hasControl = false;
      this.chain.stopFollowing();
    }
    return result;
  }

  async mineEmptyBlock(): Promise<void> {
    await this.chain.change(() => ask(this.rpc, "evm_mine"));
  }

  /** Hardhat has no such method, and viem goes by its way of saying so. */
  refuseMethod(request: RpcRequest): Promise<never> {
    const cause = new InvalidTransactionError(`it came by ${request.method}`);
    return this.refuseUnjudged(request, cause);
  }

  /** @param afterWaiting Whether the sender's transactions in the mempool come first. */
  async prepare(request: RpcRequest, afterWaiting = false): Promise<PreparedSend> {
    const { rpc, complete } = this;
    const [executionEnv, snapshot] = await Promise.all([this.chain.pending(), this.snapshot()]);
    const nextNonce = async (sender: Address): Promise<bigint> =>
      afterWaiting
        ? BigInt(await ask<Hex>(rpc, "eth_getTransactionCount", sender, "pending"))
        : (await executionEnv.state.account(sender)).nonce;
    const submission = await readSend(request, { rpc, executionEnv, complete, nextNonce });
    if (!submission.signed && !(await this.canSendFrom(submission.transaction.from)))
      throw new InvalidTransactionError("the network holds no key for its sender");
    return { submission, executionEnv, snapshot, warnings: [] };
  }

  /** Lets Hardhat refuse an invalid send in its own words. Should it accept, that is undone. */
  async refuseUnjudged(request: RpcRequest, cause: unknown): Promise<never> {
    if (!(cause instanceof InvalidTransactionError)) throw cause;
    const snapshot = await this.snapshot();
    try {
      await this.logged.request(request);
    } catch (error) {
      if (minedHashOf(error) === undefined) throw error;
    } finally {
      await this.undo(snapshot);
    }
    throw new CredibleError(
      `Hardhat accepted a transaction that could not be judged (${cause.reason}), so it was undone. ` +
        "This is a fault in hardhat-credible; please report it.",
      { cause },
    );
  }

  caveatsOf(_prepared: PreparedSend | undefined, judged: Judged): string[] {
    return mockingCaveats(this.settings.initial.mockingPlugin?.(), judged);
  }

  async send({ submission, snapshot }: PreparedSend, { judgement }: Judged): Promise<Sent> {
    await this.chain.pinIfRead(judgement.executed.block);
    try {
      return { hash: (await this.logged.request(submission.request)) as Hex };
    } catch (error) {
      const hash = minedHashOf(error);
      if (hash !== undefined) return { hash, failure: error as Error };
      // Hardhat has refused it, and must not be left with its clock pinned.
      await this.undo(snapshot!);
      throw error;
    }
  }

  /** Holds the block just mined against the transactions that were judged for it, or undoes it. */
  async confirm(
    { snapshot }: Pick<PreparedSend, "snapshot">,
    included: readonly Included[],
  ): Promise<void> {
    const plugin = this.settings.initial.mockingPlugin?.();
    try {
      const { block, differences } = await compareWithBlock(this.rpc, included);
      if (differences.length === 0) {
        const writes = included.flatMap(({ judged }) => judged.judgement.trace.journal);
        return this.chain.advance(block, writes);
      }
      if (plugin === undefined || !(await acceptMocked(plugin, differences, included, this.rpc)))
        throw new DivergenceError(differences[0]!, plugin && mockingRemedy(plugin));
      this.chain.advance(block);
    } catch (error) {
      const undone = await this.undo(snapshot!);
      if (error instanceof DivergenceError)
        error.message += undone ? " The block was undone." : " The block could not be undone.";
      throw error;
    }
  }

  /** Hardhat cannot release a snapshot, so each costs a few kilobytes until a revert passes it. */
  snapshot(): Promise<Hex> {
    return ask(this.rpc, "evm_snapshot");
  }

  private async undo(snapshot: Hex): Promise<boolean> {
    this.chain.stopFollowing();
    const undone = await ask<boolean>(this.rpc, "evm_revert", snapshot);
    await this.chain.follow();
    return undone;
  }

  private async canSendFrom(address: Address): Promise<boolean> {
    if (this.settings.impersonated.has(address)) return true;
    this.accounts ??= new Set(
      (await ask<Hex[]>(this.rpc, "eth_accounts")).map((hex) => hex.toLowerCase()),
    );
    return this.accounts.has(address);
  }
}
