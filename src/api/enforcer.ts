import type { RpcRequest } from "../chain/rpc";
import { Enforcer } from "../enforcer/enforcer";
import { isSend } from "../enforcer/methods";
import type { EnforcerSetup } from "../enforcer/network";
import type { Verdict } from "../engine/verdict";
import { noteRegistration, noteVerdict } from "../summary/collector";
import { sightings } from "./matchers/sightings";

export type VerdictListeners = Set<(verdict: Verdict) => unknown>;

/** Lets a matcher, which is handed no more than a hash, find the network that it was sent on. */
class SightedEnforcer extends Enforcer {
  constructor(
    setup: EnforcerSetup,
    private readonly listeners: VerdictListeners,
  ) {
    super(setup);
  }

  override request(request: RpcRequest): Promise<unknown> {
    if (!isSend(request.method)) return super.request(request);
    // A node's verdicts reach our listeners only once we know it for a node that gives them.
    const meetFirst = this.listeners.size > 0 && !this.court.setup.local;
    const answer = meetFirst
      ? this.guard().then(() => super.request(request))
      : super.request(request);
    answer.then(
      (hash) => sightings.sent(this, hash),
      () => sightings.sent(this),
    );
    return answer;
  }
}

/** An enforcer that reports to the listeners of `credible.on`, which exist before it does. */
export function createEnforcer(setup: EnforcerSetup, listeners: VerdictListeners): Enforcer {
  const enforcer = new SightedEnforcer(setup, listeners);
  const { court } = enforcer;
  sightings.watch(enforcer);
  court.on("registered", noteRegistration);
  court.on("simulated", noteVerdict);
  court.on("verdict", noteVerdict);
  court.on("verdict", (verdict) =>
    Promise.all([...listeners].map(async (listener) => listener(verdict))),
  );
  return enforcer;
}
