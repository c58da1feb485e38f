import type { BacktestTransaction, ReportHead } from "../types";

/** Starts a pass over a report's transactions. */
export type Transactions = () => AsyncIterable<BacktestTransaction> | Iterable<BacktestTransaction>;

/** One transaction to a line, so that grep and diff work on it. */
export async function* jsonOf(head: ReportHead, transactions: Transactions): AsyncIterable<string> {
  yield JSON.stringify(head, undefined, 2).replace(/\n}$/, ',\n  "transactions": [');
  let separator = "";
  for await (const transaction of transactions()) {
    yield `${separator}\n    ${JSON.stringify(transaction)}`;
    separator = ",";
  }
  yield "\n  ]\n}\n";
}
