import { type Address, toHex } from "../../chain/hex";
import type { Transaction } from "../../chain/transaction";
import type { Registration, RunRequest } from "../registration";
import type { ExecutedTransaction } from "../executed-transaction";
import type { Transfer } from "../trace/transfers";
import { type Bucket, isBreached, windowOf } from "./flow-window";
import type { Cause, TransactionTrigger, Trigger } from "./trigger";

/** What a transaction did to tokens, worked out once for all of a registration's triggers. */
export interface TokenActivity {
  readonly transfers: readonly Transfer[];
  /** Only the tokens that moved in or out of the adopter. */
  readonly flows: ReadonlyMap<Address, readonly Bucket[]>;
}

/** Whether a transaction has the target and the selector, as far as they are given. */
export function isSentTo(
  { to, data }: Transaction,
  { target, selector }: Pick<TransactionTrigger, "target" | "selector">,
): boolean {
  if (target !== undefined && target !== to) return false;
  return selector === undefined || selector === toHex(data.subarray(0, 4));
}

function causesOf(
  trigger: Trigger,
  adopter: Address,
  executed: ExecutedTransaction,
  tokens: TokenActivity,
): Cause[] {
  const { index } = executed;
  const when = (fired: boolean): Cause[] => (fired ? [{ trigger }] : []);
  if (!index.trace.success && !(trigger.type === "transaction" && trigger.reverted)) return [];
  switch (trigger.type) {
    case "transaction":
      return when(isSentTo(index.trace.transaction, trigger));
    case "call": {
      const [call] = index.callsTo(adopter, trigger.selector);
      return call ? [{ trigger, call }] : [];
    }
    case "fnCall":
      return index.callsTo(adopter, trigger.selector).map((call) => ({ trigger, call }));
    case "storageChange":
      return when(index.changesTo(adopter, trigger.slot).length > 0);
    case "balanceChange":
      return when(index.movedEther(adopter));
    case "txEnd":
      return when(
        index.callsTo(adopter).length > 0 ||
          index.movedEther(adopter) ||
          index.changesTo(adopter).length > 0,
      );
    case "erc20Change":
      return when(
        tokens.transfers.some(
          ({ token, from, to }) => token === trigger.token && (from === adopter || to === adopter),
        ),
      );
    case "anomaly": {
      const firesAt = executed.anomalyLevels.get(trigger.target) ?? 0;
      return when(firesAt !== 0 && trigger.sensitivity >= firesAt);
    }
    case "outflow":
    case "inflow": {
      const buckets = tokens.flows.get(trigger.token);
      const window = buckets && windowOf(buckets, trigger, executed.block.timestamp);
      return window && isBreached(window) ? [{ trigger, window }] : [];
    }
  }
}

/**
 * The runs that a transaction starts for one registration. Per-call and flow triggers give one run
 * for each match, since each has its own context; all the others share one run for each function.
 */
export function selectRuns(
  executed: ExecutedTransaction,
  registration: Registration,
  tokens: TokenActivity,
): RunRequest[] {
  const runs: RunRequest[] = [];
  const shared = new Set<string>();
  for (const { fn, trigger } of registration.bindings) {
    const hasContext = trigger.type === "fnCall" || "windowDuration" in trigger;
    if (!hasContext && shared.has(fn)) continue;
    for (const cause of causesOf(trigger, registration.adopter, executed, tokens)) {
      runs.push({ executed, registration, fn, cause });
      if (!hasContext) shared.add(fn);
    }
  }
  return runs;
}
