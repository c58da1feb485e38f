import { AsyncLocalStorage } from "node:async_hooks";

import { CredibleError } from "../errors";

const running = new AsyncLocalStorage<string>();
let depth = 0;

/** Runs a user's check, so that `refuseInsideCheck` knows what it does from what others do meanwhile. */
export async function insideCheck<Result>(
  label: string,
  check: () => Promise<Result>,
): Promise<Result> {
  depth++;
  try {
    return await running.run(label, check);
  } finally {
    // While enabled it slows every promise in the process, and the EVM makes one for each opcode.
    if (--depth === 0) running.disable();
  }
}

/** A check runs while its transaction holds the chain, so a change of the chain would wait forever. */
export function refuseInsideCheck(action: string): void {
  const label = running.getStore();
  if (label === undefined) return;
  throw new CredibleError(
    `The check ${JSON.stringify(label)} called ${action}. A check may only read: ` +
      "it runs while a transaction is being judged. Make the change from the test instead.",
  );
}
