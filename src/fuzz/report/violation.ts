import path from "node:path";

import { id } from "ethers";

import { verdictOf } from "../../engine/summarize";
import { writeTextFile } from "../../project/text-file";
import { isRecord } from "../../registration/fields";
import { explain } from "../../report/explain";
import { FORMAT, formatCase, type SavedCase } from "../case-file/format";
import { fitsVersion1, saveStep } from "../case-file/saved-steps";
import { type Finding, stepsOf } from "../execution/sequence";
import type { Campaign } from "../setup/run-setup";
import type { NamedAccount } from "../setup/targets-and-senders";
import type { FuzzViolation } from "../types";
import { describeStep } from "./describe-step";
import { mochaTest } from "./mocha-test";

const CASES_FOLDER = "fuzz-cases";
/** Enough for the gas of a test. */
const GAS_MONEY = 10n ** 17n;

export function violatedBy({
  run: { registration, fn },
}: Pick<Finding, "run">): SavedCase["violates"] {
  return { label: registration.label, fn: registration.assertion.functionName(fn) };
}

function relative(folder: string, file?: string): string | undefined {
  return file && path.relative(folder, file).replaceAll(path.sep, "/");
}

export async function violationOf(
  finding: Finding,
  campaign: Campaign,
  caseFile?: string,
): Promise<FuzzViolation> {
  const { context, chain, setup, setupFile } = campaign;
  // What the explanation reads beyond the sequence's writes must be as the set-up left it.
  await chain.rewind();
  const explanation = await explain(finding.judgement, context);

  const unfunded: NamedAccount[] = [];
  for (const sender of setup.senders)
    if ((await chain.state.account(sender.address)).balance < GAS_MONEY) unfunded.push(sender);
  const steps = stepsOf(finding);
  const test = mochaTest({
    ...{ steps, setup, unfunded, violates: violatedBy(finding), start: chain.start.timestamp },
    created: finding.executed.at(-1)?.created ?? new Map(),
    txGas: chain.txGas,
    isOtherBuilder: chain.paysForGas,
    lastReverts: !finding.judgement.trace.success,
    setupPath: relative(context.project.testsDir, setupFile),
    casePath: relative(context.project.root, caseFile),
    hasGlobalNetwork:
      isRecord(context.hre) && isRecord(context.hre.network) && "provider" in context.hre.network,
  });
  const verdict = verdictOf(finding.judgement);
  return {
    steps: steps.map((step) => describeStep(step, setup)),
    verdict,
    run: verdict.runs[finding.judgement.runs.indexOf(finding.run)]!,
    explanation,
    caseFile,
    test,
  };
}

/** Gives the file's path. By default that follows from the steps, so no other case is overwritten. */
export async function saveCase(
  finding: Finding,
  { context, chain, setup }: Campaign,
  seed: number,
  out?: string,
): Promise<string> {
  const violates = violatedBy(finding);
  const steps = stepsOf(finding).map((step) => saveStep(step, setup));
  const txGas = Number(chain.txGas);
  const label = violates.label
    .replace(/[^A-Za-z0-9]+/g, "-")
    .slice(0, 40)
    .replace(/^-|-$/g, "");
  const name = `${label || "case"}-${id(JSON.stringify([violates, steps])).slice(2, 10)}.json`;
  const file = path.resolve(context.project.root, out ?? path.join(CASES_FOLDER, name));
  const builder = chain.paysForGas ? "other" : undefined;
  const isOld = !builder && stepsOf(finding).every((step) => fitsVersion1(step, setup));
  const version = isOld ? 1 : 2;
  const saved = { format: FORMAT, version, seed, txGas, builder, violates, steps } as const;
  await writeTextFile(file, formatCase(saved));
  return file;
}
