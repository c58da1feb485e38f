import { z } from "zod";

import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { type Archive, type BlockRange, blocksIn } from "../node/archive";
import { NodeError } from "../node/errors";
import { ADDRESS, askFor, COUNT, HASH, type Header, QUANTITY, TRANSACTION } from "../node/shapes";
import { blocksWithAccountChanges } from "./account-changes";
import { type BlockTracer, findInBlockTraces } from "./call-traces";
import type { Candidate, Segment } from "./candidate";
import { IndexCheck } from "./index-check";
import { RangeSplitter } from "./range-splitter";

const PAGE_SIZE = 1000;

const MAYBE_ADDRESS = ADDRESS.nullish();
const TRACE = z.object({
  blockNumber: COUNT,
  /** A mining reward has none. */
  transactionHash: HASH.nullish(),
  traceAddress: z.array(COUNT).nullish(),
  action: z
    .object({
      from: MAYBE_ADDRESS,
      to: MAYBE_ADDRESS,
      value: QUANTITY.nullish(),
      // The ends of a self-destruct
      address: MAYBE_ADDRESS,
      refundAddress: MAYBE_ADDRESS,
    })
    .default({}),
  /** With the address of a creation. */
  result: z.object({ address: MAYBE_ADDRESS }).nullish(),
});
type Trace = z.infer<typeof TRACE>;

/** A transaction's sender pays for its gas. */
function spends({ action, traceAddress }: Trace, address: Address): boolean {
  return action.from === address && (!traceAddress?.length || BigInt(action.value ?? 0) > 0n);
}

function missed(blockNumber: Hex): NodeError {
  return new NodeError(
    `The node's trace_filter misses block ${Number(blockNumber)}.`,
    "unsupported",
  );
}

/**
 * Finds the transactions that reach an address with `trace_filter`. Besu matches only `action.from`
 * and `action.to`, so it hides self-destructs and the address of a creation. On such a node every
 * trace is read. A provider need not say what it runs, so on others the account is cross-checked.
 */
export class TraceFilter implements BlockTracer {
  readonly method = "trace_filter";
  private readonly splitter = new RangeSplitter();
  private readonly indexCheck: IndexCheck;
  private hidesTraces: boolean;

  /** @param client The node's answer to `web3_clientVersion`. */
  constructor(
    private readonly archive: Archive,
    client: string,
  ) {
    this.indexCheck = new IndexCheck(archive.rpc, (header) => this.findsTransactionOf(header));
    this.hidesTraces = /besu/i.test(client);
  }

  /** @param matches What the node's own filter gave earlier, which is then only cross-checked. */
  async find(segment: Segment, address: Address, matches?: Candidate[]): Promise<Candidate[]> {
    const { archive } = this;
    if (!this.hidesTraces) {
      matches ??= await this.filter(segment, address);
      const changed = await blocksWithAccountChanges(archive.rpc, segment, address, matches);
      const known = new Set(matches.map(({ transactionHash }) => transactionHash));
      const found = await findInBlockTraces(archive, changed, address, this);
      if (found.every(({ transactionHash }) => known.has(transactionHash))) return matches;
      this.hidesTraces = true;
    }
    return findInBlockTraces(archive, blocksIn(segment), address, this);
  }

  async addressesOf({ number, transactions }: Header): Promise<Address[][]> {
    const reached = new Map(transactions.map((hash) => [hash, new Set<Address>()]));
    const block = { fromBlock: Number(number), toBlock: Number(number) };
    for (const { transactionHash, action, result } of await this.pages(block, {})) {
      const { from, to, address, refundAddress } = action;
      for (const end of [from, to, address, refundAddress, result?.address]) {
        if (end) reached.get(transactionHash ?? "")?.add(end);
      }
    }
    if ([...reached.values()].some(({ size }) => size === 0)) throw missed(number);
    return [...reached.values()].map((addresses) => [...addresses]);
  }

  private async filter(segment: Segment, address: Address): Promise<Candidate[]> {
    await this.indexCheck.check(segment);
    const traces: Trace[][] = [];
    // Clients disagree on whether two lists in one filter mean "and" or "or".
    for (const side of ["toAddress", "fromAddress"]) {
      const filter = { [side]: [address] };
      traces.push(await this.splitter.collect(segment, (piece) => this.pages(piece, filter)));
    }
    return traces.flat().flatMap((trace) => {
      const { blockNumber, transactionHash } = trace;
      return transactionHash
        ? { blockNumber, transactionHash, spends: spends(trace, address) }
        : [];
    });
  }

  /** Only an empty page ends the list, since a provider may give fewer traces than were asked for. */
  private async pages({ fromBlock, toBlock }: BlockRange, filter: object): Promise<Trace[]> {
    const blocks = { fromBlock: toQuantity(fromBlock), toBlock: toQuantity(toBlock) };
    const pages: Trace[][] = [];
    for (let after = 0; ;) {
      const query = { ...blocks, ...filter, after, count: PAGE_SIZE };
      const page = await askFor(this.archive.rpc, z.array(TRACE), "trace_filter", query);
      if (page.length === 0) return pages.flat();
      if (JSON.stringify(page) === JSON.stringify(pages.at(-1))) {
        throw new NodeError("The node's trace_filter does not turn pages.", "unsupported");
      }
      pages.push(page);
      after += page.length;
    }
  }

  private async findsTransactionOf({ number, transactions }: Header): Promise<boolean> {
    const hash = transactions.at(-1);
    if (hash === undefined) return false;
    const { from } = await askFor(this.archive.rpc, TRANSACTION, "eth_getTransactionByHash", hash);
    const block = { fromBlock: Number(number), toBlock: Number(number) };
    const found = await this.pages(block, { fromAddress: [from] });
    if (found.some(({ transactionHash }) => transactionHash === hash)) return true;
    throw missed(number);
  }
}
