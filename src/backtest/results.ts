import { hasFailedRun, type Judgement } from "../engine/judge";
import { verdictOf } from "../engine/summarize";
import type { VerdictStatus } from "../engine/verdict";
import { explain } from "../report/explain";
import type { ReportContext } from "../report/report-context";
import { failureLine } from "../report/text";
import type { BacktestResult, BacktestSummary, BacktestTransaction } from "./types";

/** What a replay came to: a judgement, a failure before the EVM, or the reason why it is unfaithful. */
export interface Finding {
  readonly judgement?: Judgement;
  readonly fault?: string;
}

export type Describe = (
  place: Pick<BacktestTransaction, "hash" | "blockNumber" | "index">,
  finding: Finding,
) => Promise<BacktestTransaction>;

const RESULT_OF: Readonly<Record<VerdictStatus, BacktestResult>> = {
  passed: "success",
  skipped: "skipped",
  violated: "assertionFailed",
  reverted: "replayFailure",
};

/** Turns findings into plain JSON data, which holds on to no trace or state. */
export function describer(context: ReportContext, warn: (warning: string) => void): Describe {
  return async (place, { judgement, fault }) => {
    if (fault !== undefined) return { ...place, result: "unknownError", runs: [], reason: fault };
    if (judgement === undefined) return { ...place, result: "replayFailure", runs: [] };
    const { runs, warnings } = verdictOf(judgement);
    const status = hasFailedRun(judgement) ? "violated" : judgement.status;
    warnings.forEach((warning) => warn(warning));
    const described: BacktestTransaction = {
      ...place,
      result: RESULT_OF[status],
      runs: runs.map(({ gasUsed, gasLimit, reason, revertData, ...run }) => ({
        ...run,
        gasUsed: Number(gasUsed),
        gasLimit: Number(gasLimit),
        ...(reason !== undefined && { reason }),
        ...(revertData !== undefined && { revertData }),
      })),
    };
    if (status !== "violated") return described;
    const failed = runs.filter(({ outcome }) => outcome !== "passed");
    return {
      ...described,
      outOfGas: failed.every(({ outcome }) => outcome === "out-of-gas"),
      reason: (failed.find(({ outcome }) => outcome === "failed") ?? failed[0])?.reason ?? "",
      // Artifacts can vanish during a long run. The violation must be reported all the same.
      explanation: await explain(judgement, context).catch(() =>
        failed.map(failureLine).join("\n"),
      ),
    };
  };
}

export function emptySummary(): BacktestSummary {
  return {
    total: 0,
    success: 0,
    skipped: 0,
    assertionFailed: 0,
    replayFailure: 0,
    unknownError: 0,
  };
}

export function tally(summary: BacktestSummary, { result }: BacktestTransaction): BacktestSummary {
  return { ...summary, total: summary.total + 1, [result]: summary[result] + 1 };
}
