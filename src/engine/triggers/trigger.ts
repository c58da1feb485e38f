import type { Address, Hex } from "../../chain/hex";
import type { CallRecord } from "../trace/trace";
import type { FlowTrigger, FlowWindow } from "./flow-window";

/** A condition under which an assertion function runs. */
export type Trigger =
  | { readonly type: "call"; readonly selector?: Hex }
  | { readonly type: "storageChange"; readonly slot?: bigint }
  | { readonly type: "balanceChange" }
  | { readonly type: "fnCall"; readonly selector: Hex }
  | { readonly type: "txEnd" }
  | { readonly type: "erc20Change"; readonly token: Address }
  | { readonly type: "anomaly"; readonly target: Address; readonly sensitivity: number }
  | FlowTrigger
  | TransactionTrigger;

/** Fires on a transaction as a whole, and never on an inner call. Only properties have it. */
export interface TransactionTrigger {
  readonly type: "transaction";
  /** Whom it is sent to, adopter or not. Without one, every transaction fires. */
  readonly target?: Address;
  readonly selector?: Hex;
  /** Whether one that reverts fires too. No other trigger does so. */
  readonly reverted: boolean;
}

/** Why a run happens. */
export interface Cause {
  readonly trigger: Trigger;
  /** For `fnCall`, the call that the run is about; for `call`, the first that matched. */
  readonly call?: CallRecord;
  /** For a flow trigger, the window that went over the threshold. */
  readonly window?: FlowWindow;
}

const SHORTEST_WINDOW = 10n;
const LONGEST_WINDOW = 2n ** 64n - 1n;

/** Why a trigger cannot be registered, or nothing when it can. */
export function triggerProblem(trigger: Trigger): string | undefined {
  if ("windowDuration" in trigger) {
    const { windowDuration } = trigger;
    if (windowDuration < SHORTEST_WINDOW || windowDuration > LONGEST_WINDOW) {
      return `A flow window must last from 10 to 2^64 - 1 seconds, not ${windowDuration}`;
    }
  }
  if (trigger.type === "anomaly" && (trigger.sensitivity < 1 || trigger.sensitivity > 10)) {
    return `An anomaly sensitivity must be from 1 to 10, not ${trigger.sensitivity}`;
  }
  return undefined;
}
