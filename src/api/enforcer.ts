import type { RpcRequest } from "../chain/rpc";
import { Enforcer } from "../enforcer/enforcer";
import { isSend } from "../enforcer/classify-methods";
import type { EnforcerSetup } from "../enforcer/host-setup";
import type { Verdict } from "../engine/verdict";
import { noteInstances, noteRegistration, noteVerdict } from "../summary/collector";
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
    const meetFirst = this.listeners.size > 0 && !this.isLocal;
    const answer = meetFirst
      ? this.controller().then(() => super.request(request))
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
  const { events } = enforcer;
  sightings.watch(enforcer);
  events.on("registered", noteRegistration);
  events.on("instances", noteInstances);
  events.on("simulated", noteVerdict);
  events.on("verdict", noteVerdict);
  events.on("verdict", (verdict) =>
    Promise.all([...listeners].map(async (listener) => listener(verdict))),
  );
  return enforcer;
}
