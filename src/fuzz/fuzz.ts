import { randomInt } from "node:crypto";
import path from "node:path";

import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import { writeTextFile } from "../project/text-file";
import { CorpusFolder } from "./corpus/corpus-folder";
import { formatLcov } from "./coverage/lcov";
import { lineCoverage } from "./coverage/line-coverage";
import { HintError } from "./execution/apply-user-hints";
import { checkFuzzOptions, DEFAULTS, HIGHEST_SEED } from "./options";
import { replay } from "./replay";
import { reportOf } from "./report/text-report";
import { MOST_VIOLATIONS } from "./search/distinct-violations";
import { MOST_LEAVES } from "./search/generate-arguments";
import { newSearchState, type SearchOptions, type SearchState } from "./search/search-state";
import { withCampaign } from "./setup/run-setup";
import { titleOf } from "./setup/target-functions";
import { shrinkAndSave } from "./shrink/shrink-and-save";
import type { FuzzOptions, FuzzProgress, FuzzResult } from "./types";
import { runSharedSearch } from "./workers/main-process";
import type { Assignment } from "./workers/messages";
import { WorkerPool } from "./workers/worker-pool";

/** Between the seeds of workers, so that a search with the next seed repeats none of them. */
const SEED_STRIDE = 0x9e3779b1;

/** What the search could not do, whatever its luck. */
function limitations(search: SearchState): string[] {
  const { campaign, actions, attackers, attackingSenders, keepGoing, violations } = search;
  const warnings = campaign.setup.actions
    .filter((action) => action.hint.weight !== 0 && !actions.includes(action))
    .map((action) => `${titleOf(action)} is left out: it takes more than ${MOST_LEAVES} values.`);
  if (attackers && attackingSenders.length === 0)
    warnings.push("No attacker contract was tried: it needs a sender that has no code of its own.");
  if (keepGoing && violations.isFull)
    warnings.push(`The search ended early, at ${MOST_VIOLATIONS} distinct violations.`);
  return warnings;
}

async function searchAndReport(
  search: SearchState,
  options: FuzzOptions,
  pool?: WorkerPool,
): Promise<FuzzResult> {
  const { campaign, statistics, budget, seed } = search;
  const { setup, setupFile, context } = campaign;
  const folder = options.corpus ? await CorpusFolder.open(options.corpus, campaign) : undefined;
  await runSharedSearch(search, pool, folder);
  const { seconds, interrupted } = budget;
  const others = pool?.results ?? [];
  pool?.close();
  for (const { counts } of others) statistics.add(counts);
  const runs = others.reduce((sum, other) => sum + other.runs, budget.runs);

  const warnings = [...limitations(search), ...(folder?.warnings ?? [])];
  const { violations, foundLengths } = await shrinkAndSave(search, options.out, warnings);
  const counts = [search.coverage.counts, ...others.map(({ coverage }) => coverage)];
  const lines = await lineCoverage(counts, campaign);
  if (options.coverage !== undefined) {
    await writeTextFile(
      path.resolve(context.project.root, options.coverage),
      formatLcov(lines),
    ).catch((error: unknown) => warnings.push(`The coverage is not saved. ${messageOf(error)}`));
  }
  const isCutShort = search.violations.isFull;
  const result = {
    status: violations.length > 0 ? "violated" : interrupted ? "interrupted" : "passed",
    ...{ seed, runs, seconds, transactions: statistics.transactions },
    ...{ violation: violations[0], violations },
    ...{ functions: statistics.functions, assertions: statistics.assertions },
    coverage: Array.from(lines.files, ([file, hits]) => ({
      ...{ file, lines: hits.size },
      unreached: [...hits.keys()].filter((line) => hits.get(line) === 0),
    })),
    warnings: [...warnings, ...statistics.untested(setup, isCutShort), ...statistics.runWarnings],
  } satisfies Omit<FuzzResult, "report">;
  const { withoutSource } = lines;
  const details = { isReplay: false, foundLengths, setupFile, withoutSource };
  return { ...result, report: reportOf(result, { ...details, showsCoverage: !isCutShort }) };
}

/** A worker's share of the runs. The main process is worker 0. */
function limitsOf({ runs, time, workers = 1 }: FuzzOptions, worker: number): Assignment["limits"] {
  const total = runs ?? (time === undefined ? DEFAULTS.runs : undefined);
  return { runs: total && Math.ceil((total - worker) / workers), time };
}

export async function fuzz(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  checkFuzzOptions(options);
  if (options.replay !== undefined) return replay(options, context);
  const { seed = randomInt(HIGHEST_SEED), depth = DEFAULTS.depth, workers = 1, signal } = options;
  const { attackers = true, keepGoing = false, txGas = DEFAULTS.txGas, builder } = options;
  const searchOptions: SearchOptions = { seed, depth, attackers, keepGoing };
  const settings = { txGas, builder };

  if (workers > 1 && !(await context.connect()).isLocal) {
    throw new CredibleError(
      "Workers each need a network of their own, and a node is shared. Use the in-process network, or one worker.",
    );
  }
  const { root } = context.project;
  const assignments = Array.from({ length: workers - 1 }, (_, at) => ({
    setupFile: path.resolve(root, options.setup as string),
    settings,
    options: { ...searchOptions, seed: (seed + (at + 1) * SEED_STRIDE) % (HIGHEST_SEED + 1) },
    limits: limitsOf(options, at + 1),
  }));
  const pool = workers > 1 ? new WorkerPool(root, assignments) : undefined;
  const onProgress = (own: FuzzProgress): void => {
    const { runs = 0, transactions = 0 } = own.phase === "searching" ? (pool?.progress ?? {}) : {};
    options.onProgress?.({
      ...own,
      runs: own.runs + runs,
      transactions: own.transactions + transactions,
    });
  };
  try {
    return await withCampaign(options.setup, settings, context, async (campaign) => {
      const limits = { ...limitsOf(options, 0), signal, onProgress };
      return searchAndReport(await newSearchState(campaign, searchOptions, limits), options, pool);
    });
  } catch (error) {
    if (!(error instanceof HintError)) throw error;
    throw new CredibleError(`${error.message}\nSeed: ${seed}`, { cause: error.cause });
  } finally {
    pool?.close();
  }
}
