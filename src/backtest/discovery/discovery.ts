import { z } from "zod";

import type { Address, Hex } from "../../chain/hex";
import { type Archive, confirmCanonical } from "../node/archive";
import { NodeError } from "../node/errors";
import { DISCOVERY_METHODS, type DiscoveryMethod } from "../types";
import { findInCallTraces } from "./call-traces";
import { type Segment, CANDIDATE } from "./candidate";
import { TokenLogs } from "./token-logs";
import { TraceFilter } from "./trace-filter";
import type { Watch } from "./watch";

export interface Discovered {
  readonly methods: readonly DiscoveryMethod[];
  /** The transactions to judge, by block. Absent when whole blocks must be replayed to find them. */
  readonly candidates?: ReadonlyMap<number, ReadonlySet<Hex>>;
}

const SEARCH = z.object({ method: z.enum(DISCOVERY_METHODS), sightings: z.array(CANDIDATE) });
type Search = z.infer<typeof SEARCH>;

const REPLAY: Search = { method: "replay", sightings: [] };

/** Narrows blocks down to the transactions that may involve an adopter, by the node's best method. */
export class Discovery {
  private readonly traceFilter: TraceFilter;
  private readonly tokenLogs: TokenLogs;
  /** Best first. One that fails is dropped for the rest of the run. */
  private readonly methods: DiscoveryMethod[];

  constructor(
    private readonly archive: Archive,
    private readonly watch: Watch,
    private readonly only: DiscoveryMethod | undefined,
    private readonly onFallback: (reason: string) => void,
  ) {
    this.traceFilter = new TraceFilter(archive.rpc);
    this.tokenLogs = new TokenLogs(archive.rpc);
    this.methods = only ? [only] : [...DISCOVERY_METHODS];
  }

  async search(segment: Segment): Promise<Discovered> {
    const methods = new Set<DiscoveryMethod>();
    const candidates = new Map<number, Set<Hex>>();
    for (const [adopter, tokens] of this.watch) {
      for (const token of [undefined, ...tokens]) {
        const { method, sightings } = await this.cachedSearch(segment, adopter, token);
        if (method === "replay") return { methods: [method] };
        if (token === undefined) methods.add(method);
        for (const { blockNumber, transactionHash } of sightings) {
          const known = candidates.get(blockNumber) ?? new Set();
          candidates.set(blockNumber, known.add(transactionHash));
        }
      }
    }
    return { methods: [...methods], candidates };
  }

  private async cachedSearch(segment: Segment, adopter: Address, token?: Address): Promise<Search> {
    const { rpc, cache } = this.archive;
    const key = [
      "search",
      segment.lastHeader.hash,
      segment.fromBlock,
      adopter,
      token,
      this.only,
    ].join();
    let search = await cache.read(key, SEARCH);
    if (search === undefined) {
      search = await this.searchWithFallback(segment, adopter, token);
      await confirmCanonical(rpc, segment.lastHeader);
      await cache.write(key, search);
    }
    return search;
  }

  private async searchWithFallback(
    segment: Segment,
    adopter: Address,
    token?: Address,
  ): Promise<Search> {
    for (;;) {
      const method = this.methods[0]!;
      if (method === "replay") return REPLAY;
      try {
        const sightings = await (token !== undefined
          ? this.tokenLogs.find(segment, token, adopter)
          : method === "trace_filter"
            ? this.traceFilter.find(segment, adopter)
            : findInCallTraces(this.archive, segment, adopter, method));
        return { method, sightings };
      } catch (error) {
        if (!(error instanceof NodeError) || this.only) throw error;
        // Neither a node that is down nor a reorg says anything about the method.
        await confirmCanonical(this.archive.rpc, segment.lastHeader);
        // Without logs, only a replay finds token movements.
        this.methods.splice(0, token === undefined ? 1 : this.methods.length - 1);
        this.onFallback(error.message);
      }
    }
  }
}
