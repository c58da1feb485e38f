import { isDeepStrictEqual } from "node:util";

import { CredibleError } from "../../errors";
import { printable } from "../../report/text";
import { rangeOfShard } from "../range";
import { emptySummary, tally } from "../results";
import { type BacktestReport, DISCOVERY_METHODS } from "../types";

export interface NamedReport {
  readonly file: string;
  readonly report: BacktestReport;
}

/** A report of a whole range is its only shard. */
function shardOf({ shard, fromBlock, toBlock }: BacktestReport): NonNullable<typeof shard> {
  return shard ?? { index: 1, count: 1, fromBlock, toBlock };
}

/** What all shards of one backtest have in common. */
const SHARED: Readonly<Record<string, (report: BacktestReport) => unknown>> = {
  chain: ({ chainId }) => chainId,
  range: (report) => [shardOf(report).fromBlock, shardOf(report).toBlock],
  "number of shards": (report) => shardOf(report).count,
  assertions: ({ assertions }) => assertions,
  "strict setting": ({ strict }) => strict,
};

/** The reports in the order of their shards, provided that they are each shard exactly once. */
function inOrder(first: NamedReport, reports: readonly NamedReport[]): BacktestReport[] {
  const byIndex = new Map<number, NamedReport>();
  for (const named of reports) {
    const { report } = named;
    const shard = shardOf(report);
    const file = printable(named.file);
    for (const [name, valueOf] of Object.entries(SHARED)) {
      if (isDeepStrictEqual(valueOf(report), valueOf(first.report))) continue;
      throw new CredibleError(
        `${file} and ${printable(first.file)} differ in their ${name}. Merge the shards of one backtest.`,
      );
    }
    const { fromBlock, toBlock } = rangeOfShard(shard);
    if (report.fromBlock !== fromBlock || report.toBlock !== toBlock) {
      throw new CredibleError(`${file} does not cover the blocks of its shard. Run it again.`);
    }
    const twin = byIndex.get(shard.index);
    if (twin) {
      throw new CredibleError(
        `${file} and ${printable(twin.file)} are both shard ${shard.index}. Give each shard once.`,
      );
    }
    byIndex.set(shard.index, named);
  }
  const { count } = shardOf(first.report);
  return Array.from({ length: count }, (_, at) => {
    const named = byIndex.get(at + 1);
    if (named) return named.report;
    throw new CredibleError(`Shard ${at + 1}/${count} is missing. Give the report of every shard.`);
  });
}

/** The report that one run over the whole range would have given. */
export function mergeReports(named: readonly NamedReport[]): BacktestReport {
  const [first] = named;
  if (first === undefined) throw new CredibleError("Name the JSON report of every shard.");
  const reports = inOrder(first, named);
  const { format, version, chainId, assertions, strict } = first.report;
  const { fromBlock, toBlock } = shardOf(first.report);
  const transactions = reports.flatMap((report) => report.transactions);
  const stops = reports.flatMap(({ complete, stopReason = "It stopped early." }, at) =>
    complete ? [] : `Shard ${at + 1}: ${stopReason}`,
  );
  return {
    ...{ format, version, chainId, fromBlock, toBlock, assertions, strict },
    discovery: DISCOVERY_METHODS.filter((method) =>
      reports.some(({ discovery }) => discovery.includes(method)),
    ),
    complete: stops.length === 0,
    ...(stops.length > 0 && { stopReason: stops.join(" ") }),
    warnings: [...new Set(reports.flatMap(({ warnings }) => warnings))],
    summary: transactions.reduce(tally, emptySummary()),
    transactions,
  };
}
