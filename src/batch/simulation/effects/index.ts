import type { Step } from "../../steps/batch";
import type { Effect } from "../result";
import { observeAllowances, observeBalances, observeNftApprovals } from "./assets";
import { observeAuthority, observeSafe } from "./controls";
import { type Observation, Observer, type Run } from "./observer";

/** Reads what a signer looks for first, before and after a batch that succeeded. */
export async function observe(
  run: Run,
  steps: readonly Step[],
  { isSafe, coin }: { readonly isSafe: boolean; readonly coin: string },
): Promise<Observation[]> {
  const observer = new Observer(run);
  const targets = steps.filter(({ check }) => !check).map(({ to }) => to);
  return [
    ...(await observeBalances(observer, targets, coin)),
    ...(await observeAllowances(observer)),
    ...(await observeNftApprovals(observer)),
    ...(await observeAuthority(observer)),
    ...(isSafe ? await observeSafe(observer) : []),
  ];
}

export function effectsOf(observations: readonly Observation[]): Effect[] {
  return observations
    .filter(({ changed }) => changed)
    .map(({ kind, contract, subject, before, after, change, shownChange }) => ({
      ...{ kind, contract, subject, before, after },
      ...{ change, shownChange },
    }));
}
