import type { Mode } from "../project/config";
import type { Judged } from "./transaction-judge";

/** What becomes of a judged transaction. */
export type Action = "send" | "drop" | "reject";

const FOR_VIOLATION: Readonly<Record<Mode, Action>> = {
  revert: "reject",
  drop: "drop",
  warn: "send",
};

/** Holds the mode, which no snapshot rolls back, and applies it. */
export class ModePolicy {
  constructor(public current: Mode) {}

  actionFor({ verdict, unmet }: Judged): Action {
    if (unmet) return "reject";
    return verdict.status === "violated" && verdict.enforced ? FOR_VIOLATION[this.current] : "send";
  }
}
