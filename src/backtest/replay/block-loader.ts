import { z } from "zod";

import type { Hex } from "../../chain/hex";
import type { Watch } from "../discovery/watch";
import { type Archive, confirmCanonical, fetchHeader, untilFound } from "../node/archive";
import { NodeError } from "../node/errors";
import {
  askFor,
  type Header,
  type MinedTransaction,
  RECEIPT,
  type Receipt,
  TRANSACTION,
} from "../node/shapes";
import type { BlockRules, RulesResolver } from "./block-rules";
import { type BlockBody, isOrdinary } from "./chain-families";
import { CodeStore, ParentState, SAVED_STATE } from "./parent-state";
import { type Prestate, Prestates } from "./prestates";
import { type StateDiff, StateDiffs } from "./state-diffs";

/** A block as far as its last candidate, ready to replay. */
export interface LoadedBlock extends BlockRules, BlockBody {
  readonly header: Header;
  /** By transaction index. A transaction that has one concerns no adopter, and need not be executed. */
  readonly diffs: readonly (StateDiff | undefined)[];
  readonly prestates: readonly (Prestate | undefined)[];
  readonly state: ParentState;
  /** The same block, ready for every transaction to be executed. */
  withoutDiffs(): Promise<LoadedBlock>;
  /** Caches all that has been fetched for the block. */
  save(): Promise<void>;
}

export interface LoaderOptions {
  /** A transaction that changes one of these accounts is executed, though discovery did not find it. */
  readonly watch: Watch;
  readonly mayTrace: boolean;
}

const BODY = z.object({ transactions: z.array(TRANSACTION) });
const SAVED_BLOCK = BODY.extend({
  receipts: z.array(RECEIPT),
  state: SAVED_STATE,
  /** The indexes of those with a receipt that were not executed, so that the state lacks their reads. */
  unexecuted: z.array(z.int()).default([]),
});

/** Reads blocks from the cache, and what that lacks from the node. */
export class BlockLoader {
  private readonly codes: CodeStore;
  private readonly prestates: Prestates;
  private readonly stateDiffs: StateDiffs;
  private hasBlockReceipts = true;

  constructor(
    private readonly archive: Archive,
    private readonly resolver: RulesResolver,
    private readonly options: LoaderOptions,
  ) {
    this.codes = new CodeStore(archive.cache);
    this.prestates = new Prestates(archive.rpc, options.mayTrace);
    this.stateDiffs = new StateDiffs(archive, options.mayTrace);
  }

  /** Without candidates, the whole block. Nothing for an empty one. */
  async load(number: number, candidates?: ReadonlySet<Hex>): Promise<LoadedBlock | undefined> {
    const header = await fetchHeader(this.archive.rpc, number);
    const stray = [...(candidates ?? [])].find((hash) => !header.transactions.includes(hash));
    if (stray) throw inconsistent(`it places ${stray} in block ${number}, which lacks it`);
    const wanted = header.transactions.map((hash) => candidates?.has(hash) ?? true);
    if (!wanted.includes(true)) return undefined;
    return this.loadUpTo(header, wanted.slice(0, wanted.lastIndexOf(true) + 1));
  }

  /** @param wanted For each transaction to load, whether it must be executed. */
  private async loadUpTo(header: Header, wanted: readonly boolean[]): Promise<LoadedBlock> {
    const { rpc, cache } = this.archive;
    // Keyed by this block and not its parent, whose state a development node can edit in place.
    const key = `block ${header.hash}`;
    const saved = await cache.read(key, SAVED_BLOCK);
    const known = saved?.receipts ?? [];
    const isCached = (index: number): boolean =>
      index < known.length && !saved?.unexecuted.includes(index);
    // A development node is near, and answers for every slot sooner than it traces.
    const traces = !this.resolver.isDevelopmentBlock(header);
    const [all, receipts, traced] = await Promise.all([
      saved?.transactions ?? this.transactionsOf(header),
      known.length >= wanted.length ? known : this.receiptsOf(header, wanted.length),
      traces && wanted.some((is, index) => !is && !isCached(index))
        ? this.stateDiffs.of(header)
        : [],
    ]);
    const rules = await this.resolver.rulesOf(header, { transactions: all, receipts });
    const transactions = all.slice(0, wanted.length);
    const diffs = transactions.map((mined, index) => {
      const diff = traced[index];
      return diff && !wanted[index] && this.standsFor(diff, mined) ? diff : undefined;
    });

    const state = new ParentState(this.archive, this.codes, Number(header.number), saved?.state);
    const executed = [...transactions.keys()].filter((index) => !diffs[index]);
    const ends = executed.flatMap((index) => {
      const { from, to } = transactions[index]!;
      return [from, to ?? from];
    });
    const [prestates] = await Promise.all([
      traces
        ? this.prestates.of(
            header,
            executed.filter((index) => !isCached(index)),
          )
        : [],
      ...[header.miner, ...ends].map((address) => state.account(address)),
    ]);

    async function save(): Promise<void> {
      if (!state.grown && executed.every(isCached)) return;
      const unexecuted = [...receipts.keys()].filter(
        (at) => !isCached(at) && !executed.includes(at),
      );
      await confirmCanonical(rpc, header);
      await cache.write(key, { transactions: all, receipts, state: state.toSaved(), unexecuted });
    }
    const withoutDiffs = (): Promise<LoadedBlock> =>
      this.loadUpTo(
        header,
        wanted.map(() => true),
      );
    return {
      ...rules,
      header,
      transactions,
      receipts,
      diffs,
      prestates,
      state,
      withoutDiffs,
      save,
    };
  }

  /** A diff without the sender's new nonce is not this transaction's whole work. */
  private standsFor(diff: StateDiff, mined: MinedTransaction): boolean {
    return (
      isOrdinary(mined) &&
      diff[mined.from]?.nonce === Number(mined.nonce) + 1 &&
      !Object.keys(diff).some((address) => this.options.watch.has(address))
    );
  }

  private async transactionsOf(header: Header): Promise<MinedTransaction[]> {
    const { rpc } = this.archive;
    const body = await untilFound(rpc, () =>
      askFor(rpc, BODY.nullable(), "eth_getBlockByHash", header.hash, true),
    );
    if (body === null) throw inconsistent(`it has no body for block ${Number(header.number)}`);
    const { transactions } = body;
    if (transactions.map(({ hash }) => hash).join() === header.transactions.join()) {
      return transactions;
    }
    throw inconsistent(`it gives two lists of transactions for block ${Number(header.number)}`);
  }

  private async receiptsOf(header: Header, count: number): Promise<Receipt[]> {
    const { rpc } = this.archive;
    const hashes = header.transactions.slice(0, count);
    const receipts =
      (await this.blockReceipts(header)) ??
      (await Promise.all(
        hashes.map((hash) =>
          untilFound(rpc, () => askFor(rpc, RECEIPT.nullable(), "eth_getTransactionReceipt", hash)),
        ),
      ));
    return hashes.map((hash, index) => {
      const receipt = receipts[index];
      if (receipt?.transactionHash === hash && receipt.blockHash === header.hash) return receipt;
      throw inconsistent(`it has no receipt for ${hash} in block ${Number(header.number)}`);
    });
  }

  private async blockReceipts({ number }: Header): Promise<Receipt[] | undefined> {
    if (!this.hasBlockReceipts) return undefined;
    try {
      return await askFor(this.archive.rpc, z.array(RECEIPT), "eth_getBlockReceipts", number);
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      this.hasBlockReceipts = false;
      return undefined;
    }
  }
}

function inconsistent(detail: string): NodeError {
  return new NodeError(
    `The node's history is incomplete: ${detail}. Use a node that is in sync and keeps those blocks.`,
    "refused",
  );
}
