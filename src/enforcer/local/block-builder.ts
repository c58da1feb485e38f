import { fetchBlock } from "../../chain/block";
import type { Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask } from "../../chain/rpc";
import { transactionOf } from "../../chain/transaction";
import type { CredibleError } from "../../errors";
import type { Court } from "../court";
import { DivergenceError } from "../errors";
import { placeOf } from "../place";
import type { Referee, Ruling } from "../referee";
import type { LocalChain, Pending, WaitingTransaction } from "./chain";
import { type Admitted, confirmBlock } from "./confirm";

type Placed = Admitted & { readonly place: string };

/** A block as far as it has been judged. */
interface Draft {
  readonly pending: Pending;
  readonly state: Overlay;
  readonly admitted: Placed[];
}

/** The next block, with nothing left in it that violates. */
export interface Vetted {
  readonly admitted: readonly Placed[];
  readonly timestamp: bigint;
  /** The error of a `once` that never ran, if there was one. */
  readonly unmet?: CredibleError;
  /** Set when the send that started the vetting was itself taken out. It is not announced yet. */
  readonly turnedAway?: Ruling;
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
      if (taken.has(placeOf({ from, nonce: BigInt(nonce) - 1n }))) return true;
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
   * Drops every violating transaction from the next block.
   * @param send The send that wants this block, if one does. If it is taken out, the vetting ends.
   */
  async vet(send?: Hex): Promise<Vetted> {
    let pending = await this.chain.pending();
    let draft: Draft = { pending, state: new Overlay(pending.state), admitted: [] };
    let unmet: CredibleError | undefined;
    for (;;) {
      const offender = await this.extend(draft, pending.transactions);
      const { admitted } = draft;
      const { timestamp } = draft.pending.block;
      if (offender === undefined) return { admitted, timestamp, unmet };

      const { waiting, ruling } = offender;
      await ask(this.chain.rpc, "hardhat_dropTransaction", waiting.hash);
      this.court.ledger.releaseOnce(placeOf(waiting));
      if (waiting.hash === send) return { admitted, timestamp, unmet, turnedAway: ruling };
      await this.referee.drop(ruling, waiting);
      unmet ??= ruling.unmet;

      // Unpinned, each turn of the second would send us back to the start. A send may yet be turned
      // away, and must then leave the clock alone.
      if (send === undefined) await this.chain.pin(timestamp);
      pending = await this.chain.pending();
      const { block, transactions, state } = pending;
      const stands =
        block.timestamp === timestamp &&
        admitted.every(({ hash }, at) => transactions[at]?.hash === hash);
      if (!stands) draft = { pending, state: new Overlay(state), admitted: [] };
    }
  }

  /** Judges on from where the draft ends, up to the first transaction that is not admitted. */
  private async extend(
    { pending, state, admitted }: Draft,
    transactions: readonly WaitingTransaction[],
  ): Promise<{ waiting: WaitingTransaction; ruling: Ruling } | undefined> {
    for (const waiting of transactions.slice(admitted.length)) {
      const place = placeOf(waiting);
      const once = this.court.ledger.entries.onceWaiting.get(place) ?? [];
      const memory = admitted.at(-1)?.ruling.judgement.memory;
      const ruling = await this.referee.rule(
        transactionOf(waiting),
        { ...pending, state },
        once,
        memory,
      );
      if (!ruling.admitted) return { waiting, ruling };
      state.apply(ruling.judgement.trace.journal);
      admitted.push({ hash: waiting.hash, ruling, place });
    }
    return undefined;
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
  async build<Result>(mine: () => Promise<Result>, timestamp?: bigint): Promise<Result> {
    if (timestamp !== undefined) await this.chain.pin(timestamp);
    const vetted = await this.vet();
    if (vetted.admitted.length > 0) await this.chain.pin(vetted.timestamp);
    const result = await mine();
    await this.confirm(vetted);
    if (vetted.unmet) throw vetted.unmet;
    return result;
  }
}
