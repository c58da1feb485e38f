import { checksummed } from "../chain/checksum";
import type { Judgement, Run } from "./judge";
import { describeTrigger } from "./triggers/describe";
import type { Verdict, VerdictRun } from "./verdict";

function summarizeRun(run: Run): VerdictRun {
  const { label, adopter, adopterAbi, assertion, gasLimit } = run.registration;
  const { outcome, gasUsed, reason, revertData, cause } = run;
  return {
    label,
    fn: assertion.functionName(run.fn),
    adopter: checksummed(adopter),
    trigger: describeTrigger(cause.trigger, adopterAbi),
    ...(cause.call && { callId: cause.call.id }),
    outcome,
    gasUsed,
    gasLimit,
    ...(outcome !== "passed" && { reason, revertData }),
    logs: [...run.logs],
  };
}

/** A judgement as plain data for users. */
export function verdictOf({ status, runs, warnings: missed, enforced }: Judgement): Verdict {
  const warnings = runs.flatMap(({ registration, warnings }) =>
    warnings.map((warning) => `${registration.label} ${warning}`),
  );
  return {
    status,
    runs: runs.map(summarizeRun),
    warnings: [...new Set([...warnings, ...missed])],
    enforced,
  };
}
