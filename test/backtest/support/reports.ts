import { id } from "ethers";

import { emptySummary, tally } from "../../../src/backtest/results";
import type { BacktestReport, BacktestTransaction } from "../../../src/backtest/types";

const ADOPTER = `0x${"11".repeat(20)}`;

export function transaction(blockNumber: number, fields: object = {}): BacktestTransaction {
  const run = { label: "Rule", fn: "holds", adopter: ADOPTER, trigger: "any call", logs: [] };
  return {
    hash: id(String(blockNumber)),
    blockNumber,
    index: 0,
    result: "success",
    runs: [{ ...run, outcome: "passed", gasUsed: 30_000 * blockNumber, gasLimit: 300_000 }],
    ...fields,
  };
}

/** Of blocks 1 to 4, unless `fields` say otherwise. */
export function report(transactions: BacktestTransaction[], fields: object = {}): BacktestReport {
  return {
    format: "hardhat-credible/backtest",
    version: 1,
    chainId: 1,
    fromBlock: 1,
    toBlock: 4,
    assertions: [{ id: "0x01", label: "Rule", adopter: ADOPTER, gasLimit: 300_000 }],
    strict: false,
    discovery: ["trace_filter"],
    complete: true,
    warnings: [],
    summary: transactions.reduce(tally, emptySummary()),
    transactions,
    ...fields,
  };
}

export async function rendered(
  render: (head: any, transactions: () => BacktestTransaction[]) => AsyncIterable<string>,
  { transactions, ...head }: BacktestReport,
) {
  let text = "";
  for await (const part of render(head, () => transactions)) text += part;
  return text;
}
