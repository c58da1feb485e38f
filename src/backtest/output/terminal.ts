import colors from "picocolors";

import { counted, grouped, printable, printableLines } from "../../report/text";
import { type BacktestTransaction, type ReportHead, RESULTS } from "../types";
import { conclusionText, discoveryText, MEANINGS, placeText, scopeText } from "./wording";

export function warningText(warning: string): string {
  return `${colors.yellow("Warning:")} ${printable(warning)}`;
}

/** The account of a violation or an unknown error; nothing for any other result. */
export function findingText(transaction: BacktestTransaction): string | undefined {
  const { result, hash, outOfGas, explanation, reason = "" } = transaction;
  if (result !== "assertionFailed" && result !== "unknownError") return undefined;
  const color = result === "assertionFailed" ? colors.red : colors.yellow;
  const heading = `${color(result)}${outOfGas ? " (out of gas)" : ""} ${hash} (${placeText(transaction)})`;
  const body = printableLines(explanation ?? reason).map((line) => line && `  ${line}`);
  return ["", heading, ...body].join("\n");
}

export function summaryText(head: ReportHead): string {
  const { summary, stopReason } = head;
  const width = grouped(summary.total).length;
  const rows = RESULTS.map(
    (result) =>
      `  ${result.padEnd(16)} ${grouped(summary[result]).padStart(width)}  ${colors.dim(MEANINGS[result])}`,
  );
  return [
    "",
    colors.bold(`${counted(summary.total, "transaction")} in ${scopeText(head)}`),
    discoveryText(head) ?? [],
    rows,
    stopReason === undefined ? [] : `${colors.red("Incomplete.")} ${printable(stopReason)}`,
    conclusionText(head),
  ]
    .flat()
    .join("\n");
}
