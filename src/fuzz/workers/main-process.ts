// The search of the main process, which exchanges sequences with its workers and the corpus folder.
import { CredibleError } from "../../errors";
import { restoreSteps, saveStep } from "../case-file/saved-steps";
import { codeFingerprint, type CorpusFolder } from "../corpus/corpus-folder";
import { stepsOf } from "../execution/sequence";
import { importSequence, isAllowed, runSearch } from "../search/search";
import type { SearchState } from "../search/search-state";
import type { Step } from "../step";
import type { SharedSequence } from "./messages";
import type { WorkerPool } from "./worker-pool";

async function importFromWorker(
  search: SearchState,
  { steps: saved, violates }: SharedSequence,
  folder?: CorpusFolder,
): Promise<void> {
  const { setup, chain } = search.campaign;
  const steps = restoreSteps(saved, setup, chain.start.timestamp, "A worker's sequence");
  if (!violates) await folder?.save(steps);
  if (search.violations.isFull) return;
  if ((await importSequence(search, steps, "worker")) || !violates) return;
  if (await importSequence(search, steps, "worker", false)) return;
  throw new CredibleError(
    "A worker found a violation that does not come back in the main process. The set-up must do the " +
      `same each time, and a check must depend only on the chain. Search with one worker. Its steps: ${JSON.stringify(saved)}`,
  );
}

/** Searches until this process and all its workers are done. Their findings are then in `search`. */
export async function runSharedSearch(
  search: SearchState,
  pool?: WorkerPool,
  folder?: CorpusFolder,
): Promise<void> {
  const { campaign, corpus, budget, violations } = search;
  const share = (sequence: readonly Step[]): void =>
    pool?.broadcast({
      type: "sequence",
      steps: sequence.map((step) => saveStep(step, campaign.setup)),
      violates: false,
    });
  async function exchange(): Promise<void> {
    for (const shared of pool?.takeSequences() ?? [])
      await importFromWorker(search, shared, folder);
    for (const entry of corpus.takeUnshared()) {
      share(stepsOf(entry));
      await folder?.save(stepsOf(entry));
    }
  }

  const saved = ((await folder?.load()) ?? []).filter((steps) => isAllowed(search, steps));
  if (pool) await pool.start(await codeFingerprint(campaign));
  saved.forEach(share);
  await runSearch(search, saved, exchange);
  while (pool && !pool.isFinished) {
    if (violations.isFull || !(await budget.allowsMore())) pool.broadcast({ type: "stop" });
    await exchange();
    if (!pool.isFinished) await pool.nextMessage();
  }
  await exchange();
  for (const entry of corpus.closest) await folder?.save(stepsOf(entry));
}
