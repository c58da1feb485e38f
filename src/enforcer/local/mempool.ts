import type { Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import { transactionOf } from "../../chain/transaction";
import type { CredibleError } from "../../errors";
import type { Action, ModePolicy } from "../mode-policy";
import type { Included } from "../network";
import { nonceKey } from "../nonce-key";
import type { RegistrationStore } from "../registration-store";
import type { Judged, TransactionJudge } from "../transaction-judge";
import type { VerdictRecorder } from "../verdict-recorder";
import type { Pending, WaitingTransaction } from "./chain-cache";
import type { LocalNetwork } from "./local-network";

type Admitted = Included & { readonly key: string };

/** A block as far as it has been judged. */
interface Draft {
  readonly pending: Pending;
  readonly state: Overlay;
  readonly admitted: Admitted[];
}

interface Refused {
  readonly waiting: WaitingTransaction;
  readonly judged: Judged;
  readonly action: Action;
}

/** The next block, with nothing left in it that the mode refuses. */
export interface JudgedBlock {
  readonly admitted: readonly Admitted[];
  readonly timestamp: bigint;
  /** The error of a `once` that never ran, if there was one. */
  readonly unmet?: CredibleError;
  /** Set when the send that wants this block was itself taken out. It is not recorded yet. */
  readonly refused?: Refused;
}

/**
 * Judges waiting transactions in the order in which Hardhat will mine them. We never work that order
 * out: we read it from the pending block, and read it again after each one that we take out.
 */
export class Mempool {
  private readonly rpc: Rpc;

  constructor(
    private readonly network: LocalNetwork,
    private readonly store: RegistrationStore,
    private readonly judge: TransactionJudge,
    private readonly mode: ModePolicy,
    private readonly recorder: VerdictRecorder,
  ) {
    this.rpc = network.rpc;
  }

  /** Without automine a send is not judged yet: only the state at mining counts. */
  async add(request: RpcRequest): Promise<Hex> {
    const hash = (await this.network.logged.request(request)) as Hex;
    if (this.store.entries.once.length > 0) {
      const waiting = await ask<WaitingTransaction>(this.rpc, "eth_getTransactionByHash", hash);
      this.store.bindOnce(nonceKey(waiting));
    }
    this.recorder.waiting(hash);
    return hash;
  }

  async hasWaiting(): Promise<boolean> {
    if (!this.network.settings.mayHaveWaiting) return false;
    return (await ask<unknown[]>(this.rpc, "eth_pendingTransactions")).length > 0;
  }

  /** Whether a transaction waits whose nonce has come. One behind a gap does not count. */
  async hasMinable(leavingOut: ReadonlySet<Hex> = new Set()): Promise<boolean> {
    const waiting = await ask<WaitingTransaction[]>(this.rpc, "eth_pendingTransactions");
    const taken = new Set(waiting.filter(({ hash }) => leavingOut.has(hash)).map(nonceKey));
    for (const { hash, from, nonce } of waiting) {
      if (leavingOut.has(hash)) continue;
      if (taken.has(nonceKey({ from, nonce: BigInt(nonce) - 1n }))) return true;
      if (
        BigInt(nonce) ===
        BigInt(await ask<Hex>(this.rpc, "eth_getTransactionCount", from, "latest"))
      ) {
        return true;
      }
    }
    return false;
  }

  /**
   * Judges one block, has `mine` mine it, confirms it and records it.
   * @param timestamp The block's, when the client has chosen it.
   */
  async mineBlock<Result>(mine: () => Promise<Result>, timestamp?: bigint): Promise<Result> {
    const { network } = this;
    if (timestamp !== undefined) await network.chain.pin(timestamp);
    const block = await this.judgeBlock();
    const snapshot = await network.snapshot();
    if (block.admitted.length > 0) await network.chain.pin(block.timestamp);
    const result = await mine();
    await network.confirm({ snapshot }, block.admitted);
    await this.record(block);
    if (block.unmet) throw block.unmet;
    return result;
  }

  /**
   * Drops every transaction that the mode refuses from the next block.
   * @param send The send that wants this block, if one does. If it is taken out, the judging ends.
   */
  async judgeBlock(send?: Hex): Promise<JudgedBlock> {
    const { chain } = this.network;
    let pending = await chain.pending();
    let draft: Draft = { pending, state: new Overlay(pending.state), admitted: [] };
    let unmet: CredibleError | undefined;
    for (;;) {
      const refused = await this.extend(draft, pending.transactions);
      const { admitted } = draft;
      const { timestamp } = draft.pending.block;
      if (refused === undefined) return { admitted, timestamp, unmet };

      const { waiting, judged } = refused;
      await ask(this.rpc, "hardhat_dropTransaction", waiting.hash);
      this.store.releaseOnce(nonceKey(waiting));
      if (waiting.hash === send) return { admitted, timestamp, unmet, refused };
      await this.recorder.dropped(judged, waiting);
      unmet ??= judged.unmet;

      // If the clock moved on, the draft would have to be judged again. It is not pinned for a send,
      // which may yet be refused, and must then leave the clock alone.
      if (send === undefined) await chain.pin(timestamp);
      pending = await chain.pending();
      const { block, transactions, state } = pending;
      const stands =
        block.timestamp === timestamp &&
        admitted.every(({ hash }, at) => transactions[at]?.hash === hash);
      if (!stands) draft = { pending, state: new Overlay(state), admitted: [] };
    }
  }

  /** For a block that is mined and confirmed. */
  async record({ admitted }: JudgedBlock): Promise<void> {
    for (const { key } of admitted) this.store.releaseOnce(key);
    for (const { hash, judged } of admitted) await this.recorder.included(judged, hash);
  }

  /** Judges on from where the draft ends, up to the first transaction that is refused. */
  private async extend(
    { pending, state, admitted }: Draft,
    transactions: readonly WaitingTransaction[],
  ): Promise<Refused | undefined> {
    for (const waiting of transactions.slice(admitted.length)) {
      const key = nonceKey(waiting);
      const once = this.store.entries.onceWaiting.get(key) ?? [];
      const memory = admitted.at(-1)?.judged.judgement.memory;
      const judged = await this.judge.judge(
        transactionOf(waiting),
        { ...pending, state },
        once,
        memory,
      );
      judged.verdict.warnings.push(...this.network.caveatsOf(undefined, judged));
      const action = this.mode.actionFor(judged);
      if (action !== "send") return { waiting, judged, action };
      state.apply(judged.judgement.trace.journal);
      admitted.push({ hash: waiting.hash, judged, key });
    }
    return undefined;
  }
}
