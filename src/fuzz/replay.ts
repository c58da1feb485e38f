import path from "node:path";

import { hasFailedRun } from "../engine/judge";
import type { TaskContext } from "../project/context";
import { readCase } from "./case-file/format";
import { restoreSteps } from "./case-file/saved-steps";
import { runSteps } from "./execution/run-steps";
import { failedRuns, type Finding } from "./execution/sequence";
import { failureText, Statistics } from "./report/statistics";
import { reportOf } from "./report/text-report";
import { violatedBy, violationOf } from "./report/violation";
import { type Campaign, withCampaign } from "./setup/run-setup";
import { callsOf, type Step } from "./step";
import type { FuzzOptions, FuzzResult } from "./types";

interface Attempt {
  readonly finding?: Finding;
  readonly statistics: Statistics;
  readonly warnings: string[];
}

async function attempt(steps: Step[], campaign: Campaign, askHints: boolean): Promise<Attempt> {
  const actions = steps.flatMap(callsOf).map(({ action }) => action);
  const statistics = await Statistics.of(actions, campaign.chain);
  const warnings: string[] = [];
  const finding = await runSteps(campaign, steps, {
    askHints,
    onSend(send, outcome, made, index) {
      statistics.count(send, outcome, made);
      if (typeof outcome !== "string" && hasFailedRun(outcome)) return;
      const frames =
        typeof outcome === "string" ? [] : [...made.map(({ frame }) => frame), outcome.trace.root];
      const failure = typeof outcome === "string" ? outcome : frames.find(({ error }) => error);
      if (failure === undefined) return;
      const subject = `${send.kind === "attack" ? "A call of step" : "Step"} ${index + 1}`;
      warnings.push(`${subject} reverted: ${failureText(failure, campaign.setup)}`);
    },
  });
  return { finding, statistics, warnings };
}

/** Runs a saved case on a fresh set-up. */
export async function replay(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  const file = path.resolve(context.project.root, options.replay!);
  const saved = await readCase(file);
  const { txGas = saved.txGas, builder = saved.builder } = options;
  return withCampaign(options.setup, { txGas, builder }, context, async (campaign) => {
    const began = performance.now();
    const steps = restoreSteps(saved.steps, campaign.setup, campaign.chain.start.timestamp, file);
    let outcome = await attempt(steps, campaign, false);
    // What a hint signed may have expired, or name an address that has changed.
    if (!outcome.finding && steps.flatMap(callsOf).some(({ drawn }) => drawn)) {
      const renewed = await attempt(steps, campaign, true);
      if (renewed.finding) outcome = renewed;
    }

    const { finding, statistics, warnings } = outcome;
    const { label, fn } = saved.violates;
    const isSaved = (other: typeof saved.violates): boolean =>
      other.label === label && other.fn === fn;
    const run =
      finding && failedRuns(finding.judgement).find((run) => isSaved(violatedBy({ run })));
    if (finding && !run)
      warnings.push(`The case was saved for ${label}.${fn}, but now violates another assertion.`);
    if (!finding && !statistics.assertions.some((each) => isSaved(each) && each.runs > 0))
      warnings.push(`${label}.${fn}, for which the case was saved, never ran.`);
    const violation =
      finding && (await violationOf({ ...finding, run: run ?? finding.run }, campaign, file));
    const result = {
      status: finding ? ("violated" as const) : ("passed" as const),
      seed: saved.seed,
      runs: 1,
      transactions: statistics.transactions,
      seconds: (performance.now() - began) / 1000,
      functions: statistics.functions,
      assertions: statistics.assertions,
      warnings: [...warnings, ...statistics.runWarnings],
      violation,
      violations: violation ? [violation] : [],
      coverage: [],
    };
    return { ...result, report: reportOf(result, { isReplay: true }) };
  });
}
