import { counted, grouped } from "../../report/text";
import type { BacktestResult } from "../types";
import { type Markup, markup } from "./markup";
import type { Column, GasUse } from "./statistics";

/** From the bottom up. What needs attention lies on top. */
const STACK: readonly BacktestResult[] = [
  "success",
  "skipped",
  "replayFailure",
  "unknownError",
  "assertionFailed",
];

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function column({ fromBlock, toBlock, summary }: Column, tallest: number): Markup {
  const present = STACK.filter((result) => summary[result] > 0);
  const blocks = fromBlock === toBlock ? `Block ${toBlock}` : `Blocks ${fromBlock} to ${toBlock}`;
  const counts = present.map((result) => `${grouped(summary[result])} ${result}`).join(", ");
  const bars = present.map(
    (result) =>
      markup`<i class="${result}" style="height:${percent(summary[result], tallest)}"></i>`,
  );
  return markup`<div title="${blocks}: ${counts || "none"}">${bars}</div>`;
}

export function timeline(columns: readonly Column[]): Markup {
  const tallest = Math.max(...columns.map(({ summary }) => summary.total));
  const { fromBlock, toBlock } = columns[0]!;
  const width = toBlock - fromBlock + 1;
  return markup`<h2>Timeline</h2>
<div class="timeline" role="img" aria-label="Results by block">${columns.map((it) => column(it, tallest))}</div>
<div class="axis"><span>block ${fromBlock}</span>
<span>${counted(width, "block")} to a column; the tallest has ${counted(tallest, "transaction")}</span>
<span>block ${columns.at(-1)!.toBlock}</span></div>`;
}

function gasCells({ total, runs, most, gasLimit }: GasUse): Markup {
  if (most === 0)
    return markup`<td colspan="4" class="muted">A check in JavaScript uses no gas.</td>`;
  const color = most > gasLimit ? "assertionFailed" : "success";
  const width = percent(Math.min(most, gasLimit), gasLimit);
  return markup`<td>${grouped(Math.round(total / runs))}</td><td>${grouped(most)}</td>
<td>${grouped(gasLimit)}</td>
<td><span class="meter"><i class="${color}" style="width:${width}"></i></span>${percent(most, gasLimit)}</td>`;
}

export function gasTable(uses: readonly GasUse[]): Markup {
  const rows = uses.map(
    (use) => markup`<tr><th title="${use.adopter}">${use.label}.${use.fn}</th>
<td>${grouped(use.runs)}</td><td>${grouped(use.failed)}</td><td>${grouped(use.outOfGas)}</td>${gasCells(use)}</tr>`,
  );
  const headings = ["Runs", "Failed", "Out of gas", "Mean", "Most", "Limit", "Most, of the limit"];
  return markup`<h2>Assertion gas</h2>
<div class="scroll"><table><thead><tr><th>Function</th>${headings.map((it) => markup`<td>${it}</td>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}
