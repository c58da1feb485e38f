import { counted, grouped } from "../../report/text";
import { type BacktestResult, type BacktestTransaction, type ReportHead, RESULTS } from "../types";
import { gasTable, timeline } from "./charts";
import type { Transactions } from "./json";
import { type Markup, markup } from "./markup";
import { statisticsOf } from "./statistics";
import { STYLE } from "./style";
import { conclusionText, discoveryText, idleText, MEANINGS, placeText, scopeText } from "./wording";

/** How many findings of a kind are unfolded when the page opens. */
const UNFOLDED = 3;

const SECTIONS: readonly (readonly [BacktestResult, string])[] = [
  ["assertionFailed", "Violations"],
  ["unknownError", "Unknown errors"],
];

function opening(head: ReportHead, notices: readonly string[]): Markup {
  const { format, version, summary, assertions, stopReason } = head;
  const discovery = discoveryText(head);
  const totals = RESULTS.map(
    (result) =>
      markup`<div class="${result}"><b>${grouped(summary[result])}</b>${result}<small>${MEANINGS[result]}</small></div>`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="${format} version ${version}">
<title>Backtest of ${scopeText(head)}</title>
${STYLE}</head><body>
<h1>${conclusionText(head)}</h1>
<p class="muted">Backtest of ${counted(summary.total, "transaction")} in ${scopeText(head)}. ${discovery && `${discovery}.`}</p>
${assertions.map(({ label, adopter }) => markup`<p><b>${label}</b> on <code>${adopter}</code></p>`)}
${stopReason && markup`<p class="notice assertionFailed"><b>Incomplete.</b> ${stopReason}</p>`}
${notices.map((notice) => markup`<p class="notice unknownError">${notice}</p>`)}
<div class="totals">${totals}</div>
`;
}

function finding(transaction: BacktestTransaction, unfolded: boolean): Markup {
  const { result, hash, reason, explanation, outOfGas } = transaction;
  return markup`<details id="${hash}" class="${result}"${unfolded && " open"}>
<summary><b>${outOfGas && "Out of gas. "}${reason}</b> <span class="muted">${placeText(transaction)}</span></summary>
<pre>${hash}${explanation && `\n\n${explanation}`}</pre></details>
`;
}

/** One page that needs no script, font or network. */
export async function* htmlOf(head: ReportHead, transactions: Transactions): AsyncIterable<string> {
  const { columns, gas, idle } = await statisticsOf(head, transactions);
  yield opening(head, [...head.warnings, ...idle.map(idleText)]).html;
  if (head.summary.total > 0) yield timeline(columns).html;
  if (gas.length > 0) yield gasTable(gas).html;
  for (const [result, title] of SECTIONS) {
    if (head.summary[result] === 0) continue;
    yield markup`<h2>${title}</h2>\n`.html;
    let shown = 0;
    for await (const transaction of transactions()) {
      if (transaction.result === result) yield finding(transaction, shown++ < UNFOLDED).html;
    }
  }
  yield "</body></html>\n";
}
