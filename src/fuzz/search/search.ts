import { callsOf, mapCalls, type Step } from "../step";
import { generateSteps } from "./generate-sequence";
import { runMutated } from "./mutate-sequence";
import { type Origin, SearchRun } from "./search-run";
import type { SearchState } from "./search-state";
import { solveGoals } from "./solve-branch";

/** Chance takes most edges within a few runs, and more cheaply than the solver would. */
const RUNS_BEFORE_SOLVING = 8;

/** One run: it solves a comparison, mutates a sequence of the corpus, or generates a new one. */
async function runOnce(search: SearchState): Promise<void> {
  const { random, corpus, dataFlow, budget } = search;
  const maySolve = budget.runs > RUNS_BEFORE_SOLVING && random.chance(0.5);
  if (maySolve && (await solveGoals(search))) return;

  const entry = random.chance(0.4) ? corpus.chooseEntry(random) : undefined;
  const prefix = !entry && random.chance(0.55) ? dataFlow.choose(random) : undefined;
  await generateSteps(await (entry ? runMutated(search, entry) : SearchRun.begin(search, prefix)));
}

/**
 * Runs a sequence that was found elsewhere, so that the search can build on it. Returns whether its
 * last transaction violates.
 * @param askHints False makes the calls with the arguments that they have.
 */
export async function importSequence(
  search: SearchState,
  steps: readonly Step[],
  origin: Origin,
  askHints = true,
): Promise<boolean> {
  const run = await SearchRun.begin(search, [], origin);
  let violates = false;
  for (const step of steps) {
    if (step.kind === "wait") {
      run.wait(step);
      continue;
    }
    const send = askHints ? step : mapCalls(step, (call) => ({ ...call, drawn: undefined }));
    violates = (await run.attempt(send))?.isViolation ?? false;
  }
  return violates;
}

/** Whether the search's options allow a sequence that another search has saved. */
export function isAllowed({ attackers }: SearchState, steps: readonly Step[]): boolean {
  const actions = steps.flatMap(callsOf).map(({ action }) => action);
  const needsAttackers =
    steps.some(({ kind }) => kind === "attack") ||
    actions.some(({ isDonation, target }) => isDonation || target.isCreated);
  return (attackers || !needsAttackers) && actions.every(({ hint }) => hint.weight !== 0);
}

/**
 * Tries sequences until the budget is spent or enough violations are found.
 * @param saved Those of the corpus folder, which run first.
 * @param exchange Called between runs, to share sequences with that folder and other workers.
 */
export async function runSearch(
  search: SearchState,
  saved: readonly (readonly Step[])[],
  exchange: () => Promise<void>,
): Promise<void> {
  const { budget, violations } = search;
  budget.startClock();
  for (const steps of saved) {
    if (violations.isFull || !(await budget.allowsMore())) break;
    await importSequence(search, steps, "corpus folder");
  }
  while (!violations.isFull && (await budget.startsRun())) {
    await runOnce(search);
    await exchange();
  }
}
