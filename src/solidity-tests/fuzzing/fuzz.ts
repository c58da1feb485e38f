import { AbiCoder, type FunctionFragment, id } from "ethers";
import fc from "fast-check";

import { toBytes, toHex } from "../../chain/hex";
import { WordRow } from "../../engine/abi-words";
import { formatValue } from "../../engine/revert-reason";
import type { FuzzResult } from "../results";
import { type RunResult, executeTest } from "../execution/execute";
import type { SuiteContext, StartState } from "../runtime/test-run";
import { arbitraryOf, dictionaryOf } from "./arbitraries";

export interface FuzzSettings {
  readonly runs: number;
  readonly seed: string;
}

/** As in forge. */
const MAX_REJECTS = 65_536;
/** Bisecting one uint256 takes up to 512 cases. */
const MAX_SHRINK_CASES = 2_000;

/** Runs a test on generated arguments. Gives the smallest case that fails, or else the last. */
export async function fuzz(
  context: SuiteContext,
  start: StartState,
  test: FunctionFragment,
  { runs, seed }: FuzzSettings,
): Promise<RunResult & { fuzz: FuzzResult }> {
  const dictionary = dictionaryOf(start.saved.writes);
  const arbitrary = fc.tuple(...test.inputs.map((type) => arbitraryOf(type, dictionary)));
  const { selector, inputs } = test;
  const row = WordRow.of(inputs);
  const warnings = new Set<string>();
  let last!: RunResult;
  let failure: RunResult | undefined;
  let fault: { error: unknown } | undefined;
  let shrinkCases = 0;

  async function holdsFor(args: unknown[]): Promise<boolean> {
    if (fault || last?.status === "skipped" || (failure && ++shrinkCases > MAX_SHRINK_CASES))
      return true;
    try {
      const words = row?.encode(args);
      const encoded = words ? toHex(words) : AbiCoder.defaultAbiCoder().encode(inputs, args);
      const data = toBytes(selector + encoded.slice(2));
      last = await executeTest(context, start, data);
    } catch (error) {
      // fast-check would take a fault of ours for a counterexample.
      fault = { error };
      return true;
    }
    fc.pre(last.status !== "rejected");
    for (const warning of last.run.warnings) warnings.add(warning);
    if (last.status === "failed") failure = last;
    return last.status !== "failed";
  }

  const details = await fc.check(fc.asyncProperty(arbitrary, holdsFor), {
    numRuns: runs,
    maxSkipsPerRun: MAX_REJECTS / runs,
    // Each test has its own stream, so running one alone gives it the same cases.
    seed: Number(id(`${seed} ${selector}`).slice(0, 10)),
  });
  if (fault) throw fault.error;

  const shown = failure ?? last;
  for (const warning of warnings) shown.run.warnings.add(warning);
  const counterexample = details.counterexample?.[0].map(formatValue);
  const result = { ...shown, fuzz: { runs: details.numRuns, seed, counterexample } };
  return details.failed && !failure
    ? {
        ...result,
        status: "failed",
        reason: `\`vm.assume\` rejected too many inputs (${MAX_REJECTS} allowed)`,
      }
    : result;
}
