import type { BlockRange } from "../node/archive";
import { emptySummary, tally } from "../results";
import type { BacktestRun, BacktestSummary, ReportHead } from "../types";
import type { Transactions } from "./json";

const MOST_COLUMNS = 120;

export interface Column extends BlockRange {
  summary: BacktestSummary;
}

/** The runs of one assertion function. */
export interface GasUse extends Pick<BacktestRun, "label" | "fn" | "adopter" | "gasLimit"> {
  runs: number;
  failed: number;
  outOfGas: number;
  total: number;
  most: number;
}

/** What a report shows beyond its summary. Its size does not depend on the range. */
export interface Statistics {
  readonly columns: readonly Column[];
  readonly gas: readonly GasUse[];
  /** The assertions that never ran. */
  readonly idle: ReportHead["assertions"];
}

export async function statisticsOf(
  { fromBlock, toBlock, assertions }: ReportHead,
  transactions: Transactions,
): Promise<Statistics> {
  const blocks = Math.max(1, toBlock - fromBlock + 1);
  const width = Math.ceil(blocks / MOST_COLUMNS);
  const columns = Array.from({ length: Math.ceil(blocks / width) }, (_, at) => ({
    fromBlock: fromBlock + at * width,
    toBlock: Math.min(toBlock, fromBlock + (at + 1) * width - 1),
    summary: emptySummary(),
  }));
  const gas = new Map<string, GasUse>();
  for await (const transaction of transactions()) {
    const column = columns[Math.floor((transaction.blockNumber - fromBlock) / width)]!;
    column.summary = tally(column.summary, transaction);
    for (const { label, fn, adopter, gasLimit, gasUsed, outcome } of transaction.runs) {
      const key = JSON.stringify([label, fn, adopter, gasLimit]);
      const none = { runs: 0, failed: 0, outOfGas: 0, total: 0, most: 0 };
      const use = gas.get(key) ?? { label, fn, adopter, gasLimit, ...none };
      gas.set(key, use);
      use.runs++;
      if (outcome === "failed") use.failed++;
      if (outcome === "out-of-gas") use.outOfGas++;
      use.total += gasUsed;
      use.most = Math.max(use.most, gasUsed);
    }
  }
  const uses = [...gas.values()];
  const idle = assertions.filter(
    ({ label, adopter }) => !uses.some((use) => use.label === label && use.adopter === adopter),
  );
  return { columns, gas: uses, idle };
}
