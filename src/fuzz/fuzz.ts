import { randomInt } from "node:crypto";

import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import { Budget } from "./search/budget";
import { checkFuzzOptions, DEFAULTS, HIGHEST_SEED } from "./options";
import { replay } from "./replay";
import { reportOf } from "./report/text-report";
import { HintError } from "./execution/apply-hints";
import { runSteps } from "./execution/run-steps";
import { stepsOf } from "./execution/sequence";
import { Statistics } from "./report/statistics";
import { leafCount, MOST_LEAVES } from "./search/generate-arguments";
import { search } from "./search/search";
import { shrink } from "./search/shrink";
import { type Campaign, withCampaign } from "./setup/run-setup";
import { type Action, titleOf } from "./setup/target-functions";
import type { ResolvedSetup } from "./setup/resolve-setup";
import type { FuzzOptions, FuzzResult, FuzzViolation } from "./types";
import { saveCase, violationOf } from "./report/violation";

function callable(setup: ResolvedSetup, warnings: string[]): Action[] {
  const actions = setup.actions.filter((action) => {
    if (action.hint.weight === 0) return false;
    if (leafCount(action.inputs) <= MOST_LEAVES) return true;
    warnings.push(`${titleOf(action)} is left out: it takes more than ${MOST_LEAVES} values.`);
    return false;
  });
  if (actions.length > 0) return actions;
  throw new CredibleError(
    "There is nothing to call: no target has a function that changes state and has a weight above zero.",
  );
}

async function searchAndReport(
  campaign: Campaign,
  options: FuzzOptions,
  seed: number,
): Promise<FuzzResult> {
  const { chain, setup, setupFile } = campaign;
  const { depth = DEFAULTS.depth, out } = options;
  const warnings: string[] = [];
  const actions = callable(setup, warnings);
  const statistics = new Statistics(actions, chain);
  const budget = new Budget(options, statistics);
  const found = await search({ chain, setup, actions, statistics, budget, seed, depth });
  const { runs, seconds, interrupted } = budget;

  let violation: FuzzViolation | undefined;
  if (found) {
    const finding = await shrink(found, chain, setup, budget);
    if (!(await runSteps(chain, stepsOf(finding), { askHints: false }))) {
      warnings.push(
        "The violation did not come back when its steps were repeated. A check must depend only on " +
          "the chain and on history, not on variables of its own, the date or Math.random.",
      );
    }
    let caseFile: string | undefined;
    try {
      if (out !== false) caseFile = await saveCase(finding, campaign, seed, out);
    } catch (error) {
      warnings.push(`The case is not saved. ${messageOf(error)}`);
    }
    violation = await violationOf(finding, campaign, caseFile);
  }
  warnings.push(...statistics.untested(setup, found !== undefined));

  const result = {
    status: found ? "violated" : interrupted ? "interrupted" : "passed",
    ...{ seed, runs, seconds, transactions: statistics.transactions, violation },
    ...{ functions: statistics.functions, assertions: statistics.assertions },
    warnings: [...warnings, ...statistics.runWarnings],
  } satisfies Omit<FuzzResult, "report">;
  const foundLength = found && stepsOf(found).length;
  return { ...result, report: reportOf(result, { isReplay: false, foundLength, setupFile }) };
}

export async function fuzz(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  checkFuzzOptions(options);
  if (options.replay !== undefined) return replay(options, context);
  const { setup, txGas = DEFAULTS.txGas, seed = randomInt(HIGHEST_SEED) } = options;
  try {
    return await withCampaign(setup, txGas, context, (campaign) =>
      searchAndReport(campaign, options, seed),
    );
  } catch (error) {
    if (!(error instanceof HintError)) throw error;
    throw new CredibleError(`${error.message}\nSeed: ${seed}`, { cause: error.cause });
  }
}
