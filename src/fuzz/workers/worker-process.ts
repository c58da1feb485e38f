// The inside of a worker: it runs the set-up on a network of its own, and searches until told to stop.
import { messageOf } from "../../errors";
import type { TaskContext } from "../../project/context";
import { restoreSteps, saveStep } from "../case-file/saved-steps";
import { codeFingerprint } from "../corpus/corpus-folder";
import { stepsOf } from "../execution/sequence";
import { importSequence, runSearch } from "../search/search";
import { newSearchState } from "../search/search-state";
import { type Campaign, withCampaign } from "../setup/run-setup";
import type { Step } from "../step";
import {
  type Assignment,
  ASSIGNMENT_VARIABLE,
  type FromWorker,
  type SharedSequence,
  type ToWorker,
} from "./messages";

export function isWorker(): boolean {
  return process.env[ASSIGNMENT_VARIABLE] !== undefined && process.send !== undefined;
}

/** Resolves once the message has left. */
function send(message: FromWorker): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, resolve));
}

async function work(campaign: Campaign, { options, limits }: Assignment): Promise<void> {
  const { setup, chain } = campaign;
  const search = await newSearchState(campaign, options, {
    ...limits,
    onProgress: ({ runs, transactions }) => void send({ type: "progress", runs, transactions }),
  });
  const { budget, corpus, violations, statistics, coverage } = search;
  const inbox: SharedSequence[] = [];
  const started = new Promise<void>((resolve) => {
    process.on("message", (message: ToWorker) => {
      if (message.type === "sequence") inbox.push(message);
      else resolve();
      if (message.type === "stop") budget.stop();
    });
  });
  await send({ type: "ready", code: await codeFingerprint(campaign) });
  await started;

  const share = (steps: readonly Step[], violates: boolean): void =>
    void send({ type: "sequence", steps: steps.map((step) => saveStep(step, setup)), violates });
  let shared = 0;
  await runSearch(search, [], async () => {
    for (const { steps } of inbox.splice(0)) {
      const restored = restoreSteps(
        steps,
        setup,
        chain.start.timestamp,
        "Another worker's sequence",
      );
      if (await budget.allowsMore()) await importSequence(search, restored, "worker");
    }
    for (const entry of corpus.takeUnshared()) share(stepsOf(entry), false);
    for (const finding of violations.findings.slice(shared)) share(stepsOf(finding), true);
    shared = violations.findings.length;
  });
  const { runs } = budget;
  await send({ type: "done", runs, counts: statistics.counts, coverage: coverage.counts });
}

/** Never returns: the process ends when the main process lets go of it, or has ended itself. */
export async function runWorker(context: TaskContext): Promise<never> {
  const assignment = JSON.parse(process.env[ASSIGNMENT_VARIABLE]!) as Assignment;
  const released = new Promise<never>(() => process.on("disconnect", () => process.exit(0)));
  // Ctrl-C reaches every process of the terminal. The main process stops the search, and reports.
  process.on("SIGINT", () => {});
  const { setupFile, settings } = assignment;
  await withCampaign(setupFile, settings, context, (campaign) => work(campaign, assignment)).catch(
    (error: unknown) => send({ type: "failed", message: messageOf(error) }),
  );
  return released;
}
