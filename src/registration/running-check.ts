import { AsyncLocalStorage } from "node:async_hooks";

import { CredibleError } from "../errors";
import type { Allowance } from "./check/allowance";

interface RunningCheck {
  readonly label: string;
  readonly allowance: Allowance;
}

const running = new AsyncLocalStorage<RunningCheck | undefined>();
let depth = 0;

/** Runs a user's check, so that `refuseInsideCheck` knows what it does from what others do meanwhile. */
export async function insideCheck<Result>(
  which: RunningCheck,
  check: () => Promise<Result>,
): Promise<Result> {
  depth++;
  try {
    return await running.run(which, check);
  } finally {
    // While enabled it slows every promise in the process, and the EVM makes many.
    if (--depth === 0) running.disable();
  }
}

/** For work of ours that a check has set off: it may change the chain, and takes none of its time. */
export function asideFromCheck<Result>(work: () => Promise<Result>): Promise<Result> {
  const check = running.getStore();
  if (check === undefined) return work();
  const working = running.run(undefined, work);
  check.allowance.excuse(working);
  return working;
}

/** A check runs while its transaction holds the chain, so a change of the chain would wait forever. */
export function refuseInsideCheck(action: string): void {
  const check = running.getStore();
  if (check === undefined) return;
  throw new CredibleError(
    `The check ${JSON.stringify(check.label)} called ${action}. A check may only read: ` +
      "it runs while a transaction is being judged. Make the change from the test instead.",
  );
}
