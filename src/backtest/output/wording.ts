// The words that the terminal and the page share.
import { counted } from "../../report/text";
import type { BacktestResult, BacktestTransaction, ReportHead } from "../types";

export const MEANINGS: Readonly<Record<BacktestResult, string>> = {
  success: "every assertion passed",
  skipped: "no trigger fired",
  assertionFailed: "would have been dropped",
  replayFailure: "reverted on chain",
  unknownError: "could not be replayed",
};

export function scopeText({ fromBlock, toBlock, chainId, shard }: ReportHead): string {
  const several = fromBlock < toBlock ? `blocks ${fromBlock} to ${toBlock}` : "no blocks";
  const part = shard ? ` (shard ${shard.index}/${shard.count})` : "";
  return `${fromBlock === toBlock ? `block ${toBlock}` : several} of chain ${chainId}${part}`;
}

export function discoveryText({ discovery }: ReportHead): string | undefined {
  if (discovery.length === 0) return undefined;
  const ways = discovery.map((method) => (method === "replay" ? "replay of whole blocks" : method));
  return `Discovery: ${ways.join(", ")}`;
}

export function placeText({ blockNumber, index }: BacktestTransaction): string {
  return `block ${blockNumber}, index ${index}`;
}

export function conclusionText({ summary, complete }: ReportHead): string {
  const { assertionFailed, unknownError, success } = summary;
  if (assertionFailed > 0)
    return `${counted(assertionFailed, "transaction")} would have been dropped.`;
  if (!complete) return "No violation so far, but the backtest is not complete.";
  if (unknownError > 0)
    return `No violation, but ${counted(unknownError, "transaction")} went unchecked.`;
  if (success > 0) return "No transaction would have been dropped.";
  return "No assertion ran. Check the adopter, the triggers and the range.";
}

/** Beside others that pass, an assertion that never ran would look as if it had passed too. */
export function idleText({ label, adopter }: ReportHead["assertions"][number]): string {
  return `${label} on ${adopter} never ran.`;
}
