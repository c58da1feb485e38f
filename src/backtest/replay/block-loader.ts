import { z } from "zod";

import type { Hex } from "../../chain/hex";
import { type Archive, confirmCanonical, fetchHeader } from "../node/archive";
import { NodeError } from "../node/errors";
import {
  askFor,
  type Header,
  type MinedTransaction,
  RECEIPT,
  type Receipt,
  TRANSACTION,
} from "../node/shapes";
import { CodeStore, ParentState, SAVED_STATE } from "./parent-state";
import { type Prestate, Prestates } from "./prestates";
import type { BlockRules, RulesResolver } from "./block-rules";

/** A block as far as its last candidate, ready to replay. */
export interface LoadedBlock extends BlockRules {
  readonly header: Header;
  readonly transactions: readonly MinedTransaction[];
  readonly receipts: readonly Receipt[];
  readonly prestates: readonly Prestate[];
  readonly state: ParentState;
  /** Caches all that has been fetched for the block. */
  save(): Promise<void>;
}

const BODY = z.object({ transactions: z.array(TRANSACTION) });
const SAVED_BLOCK = BODY.extend({ receipts: z.array(RECEIPT), state: SAVED_STATE });

/** Reads blocks from the cache, and what that lacks from the node. */
export class BlockLoader {
  private readonly codes: CodeStore;
  private readonly prestates: Prestates;
  private hasBlockReceipts = true;

  constructor(
    private readonly archive: Archive,
    private readonly resolver: RulesResolver,
    mayTrace: boolean,
  ) {
    this.codes = new CodeStore(archive.cache);
    this.prestates = new Prestates(archive.rpc, mayTrace);
  }

  /** Without candidates, the whole block. Nothing for an empty one. */
  async load(number: number, candidates?: ReadonlySet<Hex>): Promise<LoadedBlock | undefined> {
    const { rpc, cache } = this.archive;
    const header = await fetchHeader(rpc, number);
    const stray = [...(candidates ?? [])].find((hash) => !header.transactions.includes(hash));
    if (stray) throw inconsistent(`it places ${stray} in block ${number}, which lacks it`);
    const count = header.transactions.findLastIndex((hash) => candidates?.has(hash) ?? true) + 1;
    if (count === 0) return undefined;

    // Keyed by this block and not its parent, whose state a development node can edit in place.
    const key = `block ${header.hash}`;
    const saved = await cache.read(key, SAVED_BLOCK);
    const known = saved?.receipts ?? [];
    const rules = await this.resolver.rulesOf(header);
    const [transactions, receipts, prestates] = await Promise.all([
      saved?.transactions ?? this.transactionsOf(header),
      known.length >= count ? known : this.receiptsOf(header, count),
      // A development node is near, and answers for every slot sooner than it traces.
      saved || rules.development ? [] : this.prestates.of(header),
    ]);
    const state = new ParentState(this.archive, this.codes, number, saved?.state);
    const needed = transactions.slice(0, count);
    const addresses = [header.miner, ...needed.flatMap(({ from, to }) => [from, to ?? from])];
    await Promise.all(addresses.map((address) => state.account(address)));

    async function save(): Promise<void> {
      if (!state.grown && receipts === known) return;
      await confirmCanonical(rpc, header);
      await cache.write(key, { transactions, receipts, state: state.toSaved() });
    }
    return { ...rules, header, transactions: needed, receipts, prestates, state, save };
  }

  private async transactionsOf(header: Header): Promise<MinedTransaction[]> {
    const { rpc } = this.archive;
    const { transactions } = await askFor(rpc, BODY, "eth_getBlockByHash", header.hash, true);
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
        hashes.map((hash) => askFor(rpc, RECEIPT.nullable(), "eth_getTransactionReceipt", hash)),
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
    `The node's history is incomplete: ${detail}. Use an archive node that is in sync.`,
    "refused",
  );
}
