import path from "node:path";

import type { TaskContext } from "../project/context";
import { readCase } from "./case-file/format";
import { restoreSteps } from "./case-file/saved-steps";
import { reportOf } from "./report/text-report";
import { runSteps } from "./execution/run-steps";
import type { Finding } from "./execution/sequence";
import { failureText, Statistics } from "./report/statistics";
import { type Campaign, withCampaign } from "./setup/run-setup";
import type { Step } from "./step";
import type { FuzzOptions, FuzzResult } from "./types";
import { violatedBy, violationOf } from "./report/violation";

interface Attempt {
  readonly finding?: Finding;
  readonly statistics: Statistics;
  readonly warnings: string[];
}

async function attempt(
  steps: Step[],
  { chain, setup }: Campaign,
  askHints: boolean,
): Promise<Attempt> {
  const actions = steps.flatMap((step) => (step.kind === "call" ? step.action : []));
  const statistics = new Statistics(actions, chain);
  const warnings: string[] = [];
  const finding = await runSteps(chain, steps, {
    askHints,
    onCall({ action }, outcome, index) {
      statistics.count(action, outcome);
      if (typeof outcome !== "string" && outcome.status !== "reverted") return;
      const failure = typeof outcome === "string" ? outcome : outcome.trace.root;
      warnings.push(`Step ${index + 1} reverted: ${failureText(failure, setup)}`);
    },
  });
  return { finding, statistics, warnings };
}

/** Runs a saved case on a fresh set-up. */
export async function replay(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  const file = path.resolve(context.project.root, options.replay!);
  const saved = await readCase(file);
  return withCampaign(options.setup, options.txGas ?? saved.txGas, context, async (campaign) => {
    const began = performance.now();
    const steps = restoreSteps(saved.steps, campaign.setup, campaign.chain.start.timestamp, file);
    let outcome = await attempt(steps, campaign, false);
    // What a hint signed may have expired, or name an address that has changed.
    if (!outcome.finding && steps.some((step) => step.kind === "call" && step.drawn)) {
      const renewed = await attempt(steps, campaign, true);
      if (renewed.finding) outcome = renewed;
    }

    const { finding, statistics, warnings } = outcome;
    const { label, fn } = saved.violates;
    const isSaved = (other: typeof saved.violates): boolean =>
      other.label === label && other.fn === fn;
    if (finding && !isSaved(violatedBy(finding)))
      warnings.push(`The case was saved for ${label}.${fn}, but now violates another assertion.`);
    if (!finding && !statistics.assertions.some((each) => isSaved(each) && each.runs > 0))
      warnings.push(`${label}.${fn}, for which the case was saved, never ran.`);
    const result = {
      status: finding ? ("violated" as const) : ("passed" as const),
      seed: saved.seed,
      runs: 1,
      transactions: statistics.transactions,
      seconds: (performance.now() - began) / 1000,
      functions: statistics.functions,
      assertions: statistics.assertions,
      warnings: [...warnings, ...statistics.runWarnings],
      violation: finding && (await violationOf(finding, campaign, file)),
    };
    return { ...result, report: reportOf(result, { isReplay: true }) };
  });
}
