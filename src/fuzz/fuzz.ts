import { randomInt } from "node:crypto";

import { CredibleError, messageOf } from "../errors";
import type { TaskContext } from "../project/context";
import { Budget } from "./budget";
import { checkFuzzOptions, DEFAULTS, HIGHEST_SEED } from "./options";
import { replay } from "./replay";
import { reportOf } from "./report/report";
import { HintError } from "./run/hints";
import { play } from "./run/play";
import { stepsOf } from "./run/sequence";
import { Tally } from "./run/tally";
import { leafCount, MOST_LEAVES } from "./search/arguments";
import { search } from "./search/search";
import { shrink } from "./search/shrink";
import { type Session, withSession } from "./session";
import { type Action, titleOf } from "./setup/actions";
import type { Arena } from "./setup/arena";
import type { FuzzOptions, FuzzResult, FuzzViolation } from "./types";
import { saveCase, violationOf } from "./violation";

function callable(arena: Arena, warnings: string[]): Action[] {
  const actions = arena.actions.filter((action) => {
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

async function hunt(session: Session, options: FuzzOptions, seed: number): Promise<FuzzResult> {
  const { simulator, arena, setupFile } = session;
  const { depth = DEFAULTS.depth, out } = options;
  const warnings: string[] = [];
  const actions = callable(arena, warnings);
  const tally = new Tally(actions, simulator);
  const budget = new Budget(options, tally);
  const found = await search({ simulator, arena, actions, tally, budget, seed, depth });
  const { runs, seconds, interrupted } = budget;

  let violation: FuzzViolation | undefined;
  if (found) {
    const finding = await shrink(found, simulator, arena, budget);
    if (!(await play(simulator, stepsOf(finding), { askHints: false }))) {
      warnings.push(
        "The violation did not come back when its steps were repeated. A check must depend only on " +
          "the chain and on history, not on variables of its own, the date or Math.random.",
      );
    }
    let caseFile: string | undefined;
    try {
      if (out !== false) caseFile = await saveCase(finding, session, seed, out);
    } catch (error) {
      warnings.push(`The case is not saved. ${messageOf(error)}`);
    }
    violation = await violationOf(finding, session, caseFile);
  }
  warnings.push(...tally.blindSpots(arena, found !== undefined));

  const result = {
    status: found ? "violated" : interrupted ? "interrupted" : "passed",
    ...{ seed, runs, seconds, transactions: tally.transactions, violation },
    ...{ functions: tally.functions, assertions: tally.assertions },
    warnings: [...warnings, ...tally.runWarnings],
  } satisfies Omit<FuzzResult, "report">;
  const foundLength = found && stepsOf(found).length;
  return { ...result, report: reportOf(result, { isReplay: false, foundLength, setupFile }) };
}

export async function fuzz(options: FuzzOptions, context: TaskContext): Promise<FuzzResult> {
  checkFuzzOptions(options);
  if (options.replay !== undefined) return replay(options, context);
  const { setup, txGas = DEFAULTS.txGas, seed = randomInt(HIGHEST_SEED) } = options;
  try {
    return await withSession(setup, txGas, context, (session) => hunt(session, options, seed));
  } catch (error) {
    if (!(error instanceof HintError)) throw error;
    throw new CredibleError(`${error.message}\nSeed: ${seed}`, { cause: error.cause });
  }
}
