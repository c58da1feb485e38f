import type { Judgement } from "../engine/judge";
import { describeViolation, type ReportContext } from "./violation";

/** The whole account of a judgement, as text. */
export async function explain(judgement: Judgement, context: ReportContext): Promise<string> {
  const { status, runs } = judgement;
  const headline = `The transaction's verdict is "${status}" after ${runs.length} runs.`;
  return status === "violated"
    ? `${headline}\n${await describeViolation(judgement, context)}`
    : headline;
}
