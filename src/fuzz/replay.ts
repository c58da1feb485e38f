import path from "node:path";

import type { TaskContext } from "../project/context";
import { readCase } from "./case/file";
import { restoreSteps } from "./case/steps";
import { reportOf } from "./report/report";
import { play } from "./run/play";
import type { Finding } from "./run/sequence";
import { failureText, Tally } from "./run/tally";
import { type Session, withSession } from "./session";
import type { Step } from "./step";
import type { FuzzOptions, FuzzResult } from "./types";
import { violatedBy, violationOf } from "./violation";

interface Attempt {
  readonly finding?: Finding;
  readonly tally: Tally;
  readonly warnings: string[];
}

async function attempt(
  steps: Step[],
  { simulator, arena }: Session,
  askHints: boolean,
): Promise<Attempt> {
  const actions = steps.flatMap((step) => (step.kind === "call" ? step.action : []));
  const tally = new Tally(actions, simulator);
  const warnings: string[] = [];
  const finding = await play(simulator, steps, {
    askHints,
    onCall({ action }, outcome, index) {
      tally.count(action, outcome);
      if (typeof outcome !== "string" && outcome.status !== "reverted") return;
      const failure = typeof outcome === "string" ? outcome : outcome.trace.root;
      warnings.push(`Step ${index + 1} reverted: ${failureText(failure, arena)}`);
    },
  });
  return { finding, tally, warnings };
}

/** Runs a saved case on a fresh set-up. */
export async function replay(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  const file = path.resolve(context.project.root, options.replay!);
  const saved = await readCase(file);
  return withSession(options.setup, options.txGas ?? saved.txGas, context, async (session) => {
    const began = performance.now();
    const steps = restoreSteps(saved.steps, session.arena, session.simulator.start.timestamp, file);
    let outcome = await attempt(steps, session, false);
    // What a hint signed may have expired, or name an address that has changed.
    if (!outcome.finding && steps.some((step) => step.kind === "call" && step.drawn)) {
      const renewed = await attempt(steps, session, true);
      if (renewed.finding) outcome = renewed;
    }

    const { finding, tally, warnings } = outcome;
    const { label, fn } = saved.violates;
    const isSaved = (other: typeof saved.violates): boolean =>
      other.label === label && other.fn === fn;
    if (finding && !isSaved(violatedBy(finding)))
      warnings.push(`The case was saved for ${label}.${fn}, but now violates another assertion.`);
    if (!finding && !tally.assertions.some((each) => isSaved(each) && each.runs > 0))
      warnings.push(`${label}.${fn}, for which the case was saved, never ran.`);
    const result = {
      status: finding ? ("violated" as const) : ("passed" as const),
      seed: saved.seed,
      runs: 1,
      transactions: tally.transactions,
      seconds: (performance.now() - began) / 1000,
      functions: tally.functions,
      assertions: tally.assertions,
      warnings: [...warnings, ...tally.runWarnings],
      violation: finding && (await violationOf(finding, session, file)),
    };
    return { ...result, report: reportOf(result, { isReplay: true }) };
  });
}
