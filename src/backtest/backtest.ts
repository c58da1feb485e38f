import path from "node:path";

import { NO_MEMORY } from "../engine/memory";
import { CredibleError } from "../errors";
import type { TaskContext } from "../project/context";
import { longestWindow, resolveAssertions } from "./assertions";
import { DiskCache, NO_CACHE } from "./cache";
import { type Discovered, Discovery } from "./discovery/discovery";
import { watchOf } from "./discovery/watch";
import { liveInRange } from "./live/in-range";
import { type Archive, fetchHeader } from "./node/archive";
import type { Client } from "./node/client";
import { connect } from "./node/connect";
import { identify } from "./node/identity";
import { askFor, COUNT } from "./node/shapes";
import type { Request } from "./options";
import { scopeOf } from "./range";
import { BlockLoader } from "./replay/block-loader";
import { replayBlock } from "./replay/replay-block";
import { assertionRulesOf, RulesResolver } from "./replay/block-rules";
import { describer } from "./results";
import { Shard, ShardRefusal } from "./shard";
import {
  DISCOVERY_METHODS,
  type DiscoveryMethod,
  REPORT_FORMAT,
  REPORT_VERSION,
  type ReportHead,
} from "./types";
import { type ResultSink, judgeRange, type RangeSteps } from "./judge-range";

/** Hears how a backtest goes. */
export interface Observer {
  readonly sink: ResultSink;
  /** A warning for the report; each comes once. */
  warn(warning: string): void;
  /** A remark on the way of working, which has no bearing on the results. */
  note?(remark: string): void;
  progress?(blocksDone: number, blocks: number): void;
}

/** Warnings can quote values from transactions, so their number needs a bound. */
const MOST_WARNINGS = 100;

/**
 * Runs a backtest and gives its results to the observer. A fault before the first block throws; a
 * later one ends in a report that is not complete.
 */
export async function runBacktest(
  request: Request,
  context: TaskContext,
  observer: Observer,
): Promise<Omit<ReportHead, "summary">> {
  const { signal } = request.settings;
  const rpc = await connect(request.settings, context);
  const close = (): void => rpc.close();
  signal?.addEventListener("abort", close);
  try {
    if (signal?.aborted) close();
    return await runOn(rpc, request, context, observer);
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}

async function runOn(
  rpc: Client,
  request: Request,
  { project, config }: TaskContext,
  observer: Observer,
): Promise<Omit<ReportHead, "summary">> {
  const { settings } = request;
  const warnings = new Set<string>();
  function warn(warning: string): void {
    if (warnings.has(warning) || warnings.size > MOST_WARNINGS) return;
    const shown = warnings.size < MOST_WARNINGS ? warning : "Further warnings are left out.";
    warnings.add(shown);
    observer.warn(shown);
  }

  const chainId = await askFor(rpc, COUNT, "eth_chainId");
  const { cache: folder = path.join(project.cacheDir, "credible-backtest") } = settings;
  const cache = folder ? new DiskCache(path.resolve(folder, String(chainId)), warn) : NO_CACHE;
  const archive: Archive = { rpc, cache };
  const scope = await scopeOf(rpc, settings);
  const { client, development } = await identify(rpc);
  const resolver = new RulesResolver(archive, {
    chainId,
    development,
    chosen: settings.hardfork,
    warn,
  });
  const { rules } = await resolver.rulesOf(await fetchHeader(rpc, (scope.shard ?? scope).toBlock));
  const setting = { project, config, rules: assertionRulesOf(rules) };
  const shard = new Shard(scope);
  const live =
    settings.live && (await liveInRange(rpc, settings.live, scope.shard ?? scope, project, warn));
  const { registrations, assertions, activeIn } = await resolveAssertions(
    request,
    live ?? [],
    shard,
    setting,
    warn,
  );
  const window = longestWindow(registrations);
  const fromBlock = await shard.warmUpStart(rpc, window);

  const watch = watchOf(registrations);
  const only = settings.tx?.toLowerCase();
  const describe = describer({ project, config }, warn);
  const discovery = new Discovery(archive, {
    watch,
    client,
    only: settings.discovery,
    onFallback: (reason) => observer.note?.(`Discovery falls back. ${reason}`),
  });
  const methods = new Set<DiscoveryMethod>();
  let reached = fromBlock - 1;

  const steps: RangeSteps = {
    rpc,
    warn,
    sink: observer.sink,
    loader: new BlockLoader(archive, resolver, {
      watch: only ? new Map() : watch,
      mayTrace: settings.discovery !== "replay",
    }),
    async search(segment): Promise<Discovered> {
      if (only) return { methods: [], candidates: new Map([[scope.toBlock, new Set([only])]]) };
      const discovered = await discovery.search(segment);
      for (const method of discovered.methods) methods.add(method);
      return discovered;
    },
    async replay(block, memory, candidates) {
      const assertionSet = {
        registrations: activeIn(Number(block.header.number)),
        memory,
        strict: config.strict,
      };
      const outcome = await replayBlock(block, {
        rpc,
        assertionSet,
        watch,
        candidates,
        only,
        describe,
      });
      if (window > 0 && outcome.results.some(({ result }) => result === "unknownError")) {
        warn("The flow windows lack the transactions that could not be replayed.");
      }
      return shard.ownPart(outcome, registrations);
    },
    reached(blockNumber) {
      reached = blockNumber;
      observer.progress?.(reached - fromBlock + 1, scope.toBlock - fromBlock + 1);
    },
  };

  let stopReason: string | undefined;
  try {
    steps.reached(reached);
    await judgeRange(steps, { fromBlock, toBlock: scope.toBlock }, NO_MEMORY);
  } catch (error) {
    if (!(error instanceof CredibleError) || error instanceof ShardRefusal) throw error;
    stopReason = `Stopped at block ${Math.min(reached + 1, scope.toBlock)}. ${error.message}`;
    await observer.sink.commit();
  }

  return {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    chainId,
    ...scope,
    assertions,
    strict: config.strict,
    discovery: DISCOVERY_METHODS.filter((method) => methods.has(method)),
    complete: stopReason === undefined,
    ...(stopReason !== undefined && { stopReason }),
    warnings: [...warnings],
  };
}
