import { z } from "zod";

import { type Address, toQuantity } from "../../chain/hex";
import type { BlockRange } from "../node/archive";
import type { Client } from "../node/client";
import { NodeError } from "../node/errors";
import { askFor, COUNT, HASH, type Header, TRANSACTION } from "../node/shapes";
import { IndexCheck } from "./index-check";
import { RangeSplitter } from "./range-splitter";
import type { Segment, Candidate } from "./candidate";

const PAGE_SIZE = 1000;

/** A mining reward has no transaction. */
const PAGE = z.array(
  z.object({
    blockNumber: COUNT,
    transactionHash: HASH.nullish(),
    traceAddress: z.array(COUNT).nullish(),
  }),
);

/** Finds the transactions that reach an address with `trace_filter`. */
export class TraceFilter {
  private readonly splitter = new RangeSplitter();
  private readonly indexCheck: IndexCheck;

  constructor(private readonly rpc: Client) {
    this.indexCheck = new IndexCheck(rpc, (header) => this.findsTransactionOf(header));
  }

  async find(segment: Segment, address: Address): Promise<Candidate[]> {
    await this.indexCheck.check(segment);
    const found: Candidate[][] = [];
    // Clients disagree on whether two lists in one filter mean "and" or "or".
    for (const side of ["toAddress", "fromAddress"]) {
      const filter = { [side]: [address] };
      found.push(await this.splitter.collect(segment, (piece) => this.pages(piece, filter)));
    }
    return found.flat();
  }

  /** Only an empty page ends the list, since a provider may give fewer traces than were asked for. */
  private async pages({ fromBlock, toBlock }: BlockRange, filter: object): Promise<Candidate[]> {
    const blocks = { fromBlock: toQuantity(fromBlock), toBlock: toQuantity(toBlock) };
    const candidates: Candidate[] = [];
    for (let after = 0, previous = ""; ;) {
      const query = { ...blocks, ...filter, after, count: PAGE_SIZE };
      const page = await askFor(this.rpc, PAGE, "trace_filter", query);
      if (page.length === 0) return candidates;
      if (JSON.stringify(page) === previous) {
        throw new NodeError("The node's trace_filter does not turn pages.", "unsupported");
      }
      for (const { blockNumber, transactionHash } of page) {
        if (transactionHash) candidates.push({ blockNumber, transactionHash });
      }
      after += page.length;
      previous = JSON.stringify(page);
    }
  }

  private async findsTransactionOf({ number, transactions }: Header): Promise<boolean> {
    const hash = transactions.at(-1);
    if (hash === undefined) return false;
    const { from } = await askFor(this.rpc, TRANSACTION, "eth_getTransactionByHash", hash);
    const block = { fromBlock: Number(number), toBlock: Number(number) };
    const found = await this.pages(block, { fromAddress: [from] });
    if (found.some(({ transactionHash }) => transactionHash === hash)) return true;
    throw new NodeError(`The node's trace_filter misses block ${block.toBlock}.`, "unsupported");
  }
}
