import path from "node:path";

import { messageOf } from "../../errors";
import { runSteps } from "../execution/run-steps";
import { stepsOf } from "../execution/sequence";
import { exactFailureOf } from "../search/distinct-violations";
import type { SearchState } from "../search/search-state";
import { shrink } from "./shrink-sequence";
import type { FuzzOptions, FuzzViolation } from "../types";
import { saveCase, violationOf } from "../report/violation";

const UNREPEATABLE =
  "The violation did not come back when its steps were repeated. A check must depend only on " +
  "the chain and on history, not on variables of its own, the date or Math.random.";

/** `case.json` for the first violation, then `case-2.json` and so on. */
function numbered(file: string, index: number): string {
  const { dir, name, ext } = path.parse(file);
  return index === 0 ? file : path.join(dir, `${name}-${index + 1}${ext}`);
}

/** Shrinks, confirms, saves and explains what a search has found. Adds to `warnings`. */
export async function shrinkAndSave(
  { campaign, budget, seed, keepGoing, violations: { findings } }: SearchState,
  out: FuzzOptions["out"],
  warnings: string[],
): Promise<{ violations: FuzzViolation[]; foundLengths: number[] }> {
  const violations: FuzzViolation[] = [];
  const foundLengths: number[] = [];
  const reported = new Set<string>();
  budget.startShrinking();
  for (const found of findings) {
    const finding = await shrink(found, campaign, budget, keepGoing);
    // Two that differed in an amount often shrink to the same.
    if (reported.has(exactFailureOf(finding.run))) continue;
    reported.add(exactFailureOf(finding.run));
    const isRepeatable = await runSteps(campaign, stepsOf(finding), { askHints: false });
    if (!isRepeatable && !warnings.includes(UNREPEATABLE)) warnings.push(UNREPEATABLE);
    let caseFile: string | undefined;
    try {
      if (out !== false)
        caseFile = await saveCase(finding, campaign, seed, out && numbered(out, violations.length));
    } catch (error) {
      warnings.push(`The case is not saved. ${messageOf(error)}`);
    }
    violations.push(await violationOf(finding, campaign, caseFile));
    foundLengths.push(stepsOf(found).length);
  }
  return { violations, foundLengths };
}
