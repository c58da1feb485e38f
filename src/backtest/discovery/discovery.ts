import { z } from "zod";

import type { Address, Hex } from "../../chain/hex";
import { type Archive, blocksIn, confirmCanonical } from "../node/archive";
import { NodeError } from "../node/errors";
import { DISCOVERY_METHODS, type DiscoveryMethod } from "../types";
import { callTracer, findInBlockTraces } from "./call-traces";
import { CANDIDATE, type Candidate, type Segment } from "./candidate";
import { TokenLogs } from "./token-logs";
import { TraceFilter } from "./trace-filter";
import type { Watch } from "./watch";

export interface Discovered {
  readonly methods: readonly DiscoveryMethod[];
  /** The transactions to judge, by block. Absent when whole blocks must be replayed to find them. */
  readonly candidates?: ReadonlyMap<number, ReadonlySet<Hex>>;
}

export interface DiscoveryOptions {
  readonly watch: Watch;
  /** The node's answer to `web3_clientVersion`. */
  readonly client: string;
  readonly only?: DiscoveryMethod;
  /** Hears why a method has failed, the first time that it does. */
  readonly onFallback: (reason: string) => void;
}

type TraceMethod = Exclude<DiscoveryMethod, "replay">;
/** Token movements are found by the logs, whatever finds the calls. */
type Source = TraceMethod | "eth_getLogs";

/** As it is cached. */
const SEARCH = z.object({
  method: z.enum(DISCOVERY_METHODS),
  sightings: z.array(CANDIDATE),
  /** Absent where version 0.1.0 took the answer of `trace_filter` on trust. */
  crossChecked: z.boolean().optional(),
});
type Search = z.infer<typeof SEARCH>;

/** Narrows blocks down to the transactions that may involve an adopter, by the node's best method. */
export class Discovery {
  private readonly traceFilter: TraceFilter;
  private readonly tokenLogs: TokenLogs;
  /** Best first. When none works, blocks are replayed. */
  private readonly methods: readonly TraceMethod[];
  /** What has failed is left out for one segment, then for two, four and so on, until it works. */
  private readonly failures = new Map<Source, { count: number; retryAt: number }>();
  private segments = 0;

  constructor(
    private readonly archive: Archive,
    private readonly options: DiscoveryOptions,
  ) {
    const { client, only } = options;
    this.traceFilter = new TraceFilter(archive, client);
    this.tokenLogs = new TokenLogs(archive.rpc);
    // Hardhat's network has no call traces.
    const offered = /^HardhatNetwork\//.test(client) ? [] : DISCOVERY_METHODS;
    const methods: readonly DiscoveryMethod[] = only ? [only] : offered;
    this.methods = methods.filter((method) => method !== "replay");
  }

  async search(segment: Segment): Promise<Discovered> {
    this.segments++;
    const methods = new Set<DiscoveryMethod>();
    const candidates = new Map<number, Set<Hex>>();
    for (const [adopter, tokens] of this.options.watch) {
      for (const token of [undefined, ...tokens]) {
        const search = await this.cachedSearch(segment, adopter, token);
        if (search === undefined) return { methods: ["replay"] };
        if (token === undefined) methods.add(search.method);
        for (const { blockNumber, transactionHash } of search.sightings) {
          const known = candidates.get(blockNumber) ?? new Set();
          candidates.set(blockNumber, known.add(transactionHash));
        }
      }
    }
    return { methods: [...methods], candidates };
  }

  /** That no method worked is not cached: it says nothing of the blocks, nor of the next run's node. */
  private async cachedSearch(
    segment: Segment,
    adopter: Address,
    token?: Address,
  ): Promise<Search | undefined> {
    const { rpc, cache } = this.archive;
    const { lastHeader, fromBlock } = segment;
    const key = ["search", lastHeader.hash, fromBlock, adopter, token, this.options.only].join();
    const saved = await cache.read(key, SEARCH);
    const unchecked = saved?.method === "trace_filter" && !token && !saved.crossChecked;
    if (saved && saved.method !== "replay" && !unchecked) return saved;

    for (const method of this.methods) {
      const sightings = await (token === undefined
        ? this.attempt(method, segment, () =>
            this.findCalls(method, segment, adopter, unchecked ? saved.sightings : undefined),
          )
        : this.attempt("eth_getLogs", segment, () => this.tokenLogs.find(segment, token, adopter)));
      if (sightings === undefined) continue;
      const search = { method, sightings, crossChecked: true };
      await confirmCanonical(rpc, lastHeader);
      await cache.write(key, search);
      return search;
    }
    return undefined;
  }

  private findCalls(
    method: TraceMethod,
    segment: Segment,
    adopter: Address,
    matches?: Candidate[],
  ): Promise<Candidate[]> {
    const { archive } = this;
    if (method === "trace_filter") return this.traceFilter.find(segment, adopter, matches);
    return findInBlockTraces(archive, blocksIn(segment), adopter, callTracer(archive.rpc, method));
  }

  /** Nothing when the source fails, or has failed too recently. */
  private async attempt(
    source: Source,
    segment: Segment,
    find: () => Promise<Candidate[]>,
  ): Promise<Candidate[] | undefined> {
    const { count = 0, retryAt = 0 } = this.failures.get(source) ?? {};
    if (this.segments < retryAt) return undefined;
    try {
      const candidates = await find();
      this.failures.delete(source);
      return candidates;
    } catch (error) {
      if (!(error instanceof NodeError) || this.options.only) throw error;
      // Neither a node that is down nor a reorg says anything about the method.
      await confirmCanonical(this.archive.rpc, segment.lastHeader);
      this.failures.set(source, { count: count + 1, retryAt: this.segments + 2 ** count });
      if (count === 0) this.options.onFallback(error.message);
      return undefined;
    }
  }
}
