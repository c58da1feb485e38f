import type { Judgement, Run } from "../engine/judge";
import { consoleLines } from "./contract-logs";
import { explain } from "./explain";
import { Names } from "./names";
import type { ReportContext } from "./report-context";
import { reportRun, runDetails } from "./run-report";
import { counted, failureLine, WIDTH, wrap } from "./text";
import { describeUnguarded, unguardedFunctions } from "./unguarded";

const RUNS_SHOWN = 3;
/** The last of what the transaction logged. The explanation has all of it. */
const LOGS_SHOWN = 10;
/** Mocha and the node's log indent what they are given. */
const ERROR_WIDTH = WIDTH - 4;

function headline({ registration: { label, assertion }, fn, reason }: Run): string {
  return failureLine({ label, fn: assertion.functionName(fn), reason });
}

async function describe(
  judgement: Judgement,
  failed: readonly Run[],
  context: ReportContext,
): Promise<string> {
  const { project, config } = context;
  if (config.verbose)
    return [...failed.slice(0, 1).map(headline), await explain(judgement, context)].join("\n\n");
  const names = await Names.of(judgement, project);
  const lines: string[] = [];
  for (const run of failed.slice(0, RUNS_SHOWN))
    lines.push(
      headline(run),
      ...runDetails(await reportRun(run, names, project), "  ", ERROR_WIDTH),
    );
  if (failed.length > RUNS_SHOWN)
    lines.push(`and ${counted(failed.length - RUNS_SHOWN, "more failed run")}`);
  if (judgement.unguarded)
    lines.push(
      ...wrap(describeUnguarded(unguardedFunctions(judgement, names)), "", "", ERROR_WIDTH),
    );
  const logged = consoleLines(judgement.trace.root);
  for (const line of logged.slice(-LOGS_SHOWN))
    lines.push(...wrap(line, "console.log: ", undefined, ERROR_WIDTH));
  return lines.join("\n");
}

/** The account of a violation for an error message or a node's log: short, unless `verbose` is set. */
export async function describeViolation(
  judgement: Judgement,
  context: ReportContext,
): Promise<string> {
  const failed = judgement.runs.filter(({ outcome }) => outcome !== "passed");
  // Artifacts can vanish under a running node. The violation must be reported all the same.
  return describe(judgement, failed, context).catch(() =>
    failed.slice(0, RUNS_SHOWN).map(headline).join("\n"),
  );
}
