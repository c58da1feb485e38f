import path from "node:path";

import { id } from "ethers";

import { verdictOf } from "../engine/summarize";
import { writeTextFile } from "../project/text-file";
import { isRecord } from "../registration/fields";
import { explain } from "../report/explain";
import { FORMAT, formatCase, type SavedCase, VERSION } from "./case/file";
import { saveStep } from "./case/steps";
import { mochaTest } from "./report/mocha-test";
import { describeStep } from "./report/steps";
import { type Finding, stepsOf } from "./run/sequence";
import type { Session } from "./session";
import type { Party } from "./setup/parties";
import type { FuzzViolation } from "./types";

const CASES_FOLDER = "fuzz-cases";
/** Enough for the gas of a test. */
const POCKET_MONEY = 10n ** 17n;

/** The first assertion function that failed. */
export function violatedBy({ judgement }: Finding): SavedCase["violates"] {
  const { label, fn } = verdictOf(judgement).runs.find(({ outcome }) => outcome !== "passed")!;
  return { label, fn };
}

function relative(folder: string, file?: string): string | undefined {
  return file && path.relative(folder, file).replaceAll(path.sep, "/");
}

export async function violationOf(
  finding: Finding,
  session: Session,
  caseFile?: string,
): Promise<FuzzViolation> {
  const { context, simulator, arena, setupFile } = session;
  // What the explanation reads beyond the sequence's writes must be as the set-up left it.
  await simulator.rewind();
  const explanation = await explain(finding.judgement, context);

  const penniless: Party[] = [];
  for (const sender of arena.senders)
    if ((await simulator.base.account(sender.address)).balance < POCKET_MONEY)
      penniless.push(sender);
  const steps = stepsOf(finding);
  const test = mochaTest({
    ...{ steps, arena, penniless, violates: violatedBy(finding), start: simulator.start.timestamp },
    setupPath: relative(context.project.testsDir, setupFile),
    casePath: relative(context.project.root, caseFile),
    hasGlobalNetwork:
      isRecord(context.hre) && isRecord(context.hre.network) && "provider" in context.hre.network,
  });
  return {
    steps: steps.map((step) => describeStep(step, arena)),
    verdict: verdictOf(finding.judgement),
    explanation,
    caseFile,
    test,
  };
}

/** Gives the file's path. By default that follows from the steps, so no other case is overwritten. */
export async function saveCase(
  finding: Finding,
  { context, simulator, arena }: Session,
  seed: number,
  out?: string,
): Promise<string> {
  const violates = violatedBy(finding);
  const steps = stepsOf(finding).map((step) => saveStep(step, arena));
  const txGas = Number(simulator.txGas);
  const label = violates.label
    .replace(/[^A-Za-z0-9]+/g, "-")
    .slice(0, 40)
    .replace(/^-|-$/g, "");
  const name = `${label || "case"}-${id(JSON.stringify(steps)).slice(2, 10)}.json`;
  const file = path.resolve(context.project.root, out ?? path.join(CASES_FOLDER, name));
  await writeTextFile(
    file,
    formatCase({ format: FORMAT, version: VERSION, seed, txGas, violates, steps }),
  );
  return file;
}
