import { fetchBlock } from "../../chain/block";
import type { Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask } from "../../chain/rpc";
import { transactionOf } from "../../chain/transaction";
import type { CredibleError } from "../../errors";
import type { Court } from "../court";
import { DivergenceError } from "../errors";
import type { Referee, Ruling } from "../referee";
import type { LocalChain, Pending, WaitingTransaction } from "./chain";
import { type Admitted, confirmBlock } from "./confirm";

export function placeOf({ from, nonce }: Pick<WaitingTransaction, "from" | "nonce">): string {
  return `${from.toLowerCase()}:${BigInt(nonce)}`;
}

/** The next block, with nothing left in it that violates. */
export interface Vetted {
  readonly admitted: readonly (Admitted & { readonly place: string })[];
  /** The transactions that were taken out of the mempool, not yet announced. */
  readonly removed: readonly { readonly waiting: WaitingTransaction; readonly ruling: Ruling }[];
}

/**
 * Judges the mempool in the order in which Hardhat will mine it. We never work that order out:
 * we read it from the pending block, and read it again after each transaction that we take out.
 */
export class BlockBuilder {
  constructor(
    private readonly court: Court,
    private readonly chain: LocalChain,
    private readonly referee: Referee,
  ) {}

  /** Whether a transaction waits whose nonce has come. One behind a gap does not count. */
  async hasMinable(leavingOut: ReadonlySet<Hex> = new Set()): Promise<boolean> {
    const waiting = await ask<WaitingTransaction[]>(this.chain.rpc, "eth_pendingTransactions");
    const taken = new Set(waiting.filter(({ hash }) => leavingOut.has(hash)).map(placeOf));
    for (const { hash, from, nonce } of waiting) {
      if (leavingOut.has(hash)) continue;
      if (taken.has(`${from.toLowerCase()}:${BigInt(nonce) - 1n}`)) return true;
      if (
        BigInt(nonce) ===
        BigInt(await ask<Hex>(this.chain.rpc, "eth_getTransactionCount", from, "latest"))
      ) {
        return true;
      }
    }
    return false;
  }

  /**
   * Takes every violating transaction out of the next block.
   * @param stopAt A transaction whose removal ends the vetting, since no block is then wanted.
   */
  async vet(stopAt?: Hex): Promise<Vetted & { readonly timestamp: bigint }> {
    const removed: Vetted["removed"][number][] = [];
    let admitted: Vetted["admitted"][number][] = [];
    let first: Pending | undefined;
    let state: Overlay | undefined;
    for (;;) {
      const pending = await this.chain.pending();
      const { transactions } = pending;
      const carriesOn =
        pending.block.timestamp === first?.block.timestamp &&
        admitted.every(({ hash }, at) => transactions[at]?.hash === hash);
      if (!carriesOn || !first || !state)
        [first, state, admitted] = [pending, new Overlay(pending.state), []];
      const { timestamp } = first.block;

      let offender: Vetted["removed"][number] | undefined;
      for (const waiting of transactions.slice(admitted.length)) {
        const place = placeOf(waiting);
        const once = this.court.ledger.entries.onceWaiting.get(place) ?? [];
        const memory = admitted.at(-1)?.ruling.judgement.memory;
        const ruling = await this.referee.rule(
          transactionOf(waiting),
          { ...first, state },
          once,
          memory,
        );
        if (!ruling.admitted) {
          offender = { waiting, ruling };
          break;
        }
        state.apply(ruling.judgement.trace.journal);
        admitted.push({ hash: waiting.hash, ruling, place });
      }
      if (offender === undefined) return { admitted, removed, timestamp };

      await ask(this.chain.rpc, "hardhat_dropTransaction", offender.waiting.hash);
      this.court.ledger.releaseOnce(placeOf(offender.waiting));
      removed.push(offender);
      if (offender.waiting.hash === stopAt) return { admitted, removed, timestamp };
      // The second could turn over after each removal, and send us back to the start each time.
      if (stopAt === undefined && removed.length === 1) await this.chain.pin(timestamp);
    }
  }

  /** Announces removals as drops. Gives the error of a `once` that never ran, if there is one. */
  async announceDrops(removed: Vetted["removed"]): Promise<CredibleError | undefined> {
    for (const { waiting, ruling } of removed) await this.referee.drop(ruling, waiting);
    return removed.find(({ ruling }) => ruling.unmet)?.ruling.unmet;
  }

  /** Checks that the block just mined is the one that was vetted. */
  async confirm({ admitted }: Vetted): Promise<void> {
    const mined = await fetchBlock(this.chain.rpc, "latest");
    if (mined.transactions.length !== admitted.length) {
      this.chain.forget();
      const difference = `${admitted.length} transactions were judged, but it holds ${mined.transactions.length}`;
      throw new DivergenceError(`Block ${BigInt(mined.number)}`, difference);
    }
    for (const { place } of admitted) this.court.ledger.releaseOnce(place);
    await confirmBlock(admitted, this.chain, this.referee);
  }

  /**
   * Vets one block, has `mine` mine it, and confirms it.
   * @param timestamp The block's, when the client has chosen it.
   */
  async build<Result>(
    mine: (vetted: Vetted) => Promise<Result>,
    timestamp?: bigint,
  ): Promise<Result> {
    if (timestamp !== undefined) await this.chain.pin(timestamp);
    const vetted = await this.vet();
    const unmet = await this.announceDrops(vetted.removed);
    if (vetted.admitted.length > 0) await this.chain.pin(vetted.timestamp);
    const result = await mine(vetted);
    await this.confirm(vetted);
    if (unmet) throw unmet;
    return result;
  }
}
