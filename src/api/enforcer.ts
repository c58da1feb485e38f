import { Enforcer } from "../enforcer/enforcer";
import type { EnforcerSetup } from "../enforcer/network";
import type { Verdict } from "../engine/verdict";

export type VerdictListeners = Set<(verdict: Verdict) => unknown>;

/** An enforcer that reports to the listeners of `credible.on`, which exist before it does. */
export function createEnforcer(setup: EnforcerSetup, listeners: VerdictListeners): Enforcer {
  const enforcer = new Enforcer(setup);
  enforcer.court.on("verdict", (verdict) =>
    Promise.all([...listeners].map(async (listener) => listener(verdict))),
  );
  return enforcer;
}
