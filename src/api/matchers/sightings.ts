import type { Enforcer } from "../../enforcer/enforcer";
import type { Verdict } from "../../engine/verdict";

const MOST_HASHES = 1000;
const MOST_REJECTIONS = 100;

/** What the matchers need to know of every network in this process. It keeps none of them alive. */
class Sightings {
  /**
   * By label, then by assertion contract: the names of its functions. A label's latest contract
   * comes last. Removal takes nothing out.
   */
  readonly names = new Map<string, Map<string, Set<string>>>();
  /** The latest violations that a node in another process found, oldest first. */
  readonly remoteViolations: Verdict[] = [];

  /** The one that sent last comes first. */
  private networks: WeakRef<Enforcer>[] = [];
  private readonly senders = new Map<string, WeakRef<Enforcer>>();
  private readonly judges = new WeakMap<Verdict, WeakRef<Enforcer>>();

  watch(enforcer: Enforcer): void {
    const network = new WeakRef(enforcer);
    this.networks = [...this.networks.filter((other) => other.deref()), network];
    enforcer.events.on("registered", ({ label, assertion, triggers }) =>
      this.name(
        label,
        assertion,
        triggers.map(({ fn }) => fn),
      ),
    );
    enforcer.events.on("simulated", (verdict) => this.judges.set(verdict, network));
    enforcer.events.on("verdict", (verdict, judgement) => {
      this.judges.set(verdict, network);
      if (judgement !== undefined || verdict.status !== "violated") return;
      if (this.remoteViolations.push(verdict) > MOST_REJECTIONS) this.remoteViolations.shift();
    });
  }

  name(label: string, contract: string, functions: readonly string[]): void {
    const contracts = this.names.get(label) ?? new Map<string, Set<string>>();
    const known = new Set([...(contracts.get(contract) ?? []), ...functions]);
    contracts.delete(contract);
    this.names.set(label, contracts.set(contract, known));
  }

  /** Without a hash, the send was rejected. */
  sent(enforcer: Enforcer, hash?: unknown): void {
    const network = this.networks.find((each) => each.deref() === enforcer)!;
    if (this.networks[0] !== network)
      this.networks = [network, ...this.networks.filter((other) => other !== network)];
    if (typeof hash !== "string") return;
    // Two chains can give one hash; the later send is the one that is asked about.
    this.senders.delete(hash);
    this.senders.set(hash, network);
    if (this.senders.size > MOST_HASHES) this.senders.delete(this.senders.keys().next().value!);
  }

  /** The network that judged a verdict or sent a hash; failing that, the one that sent last. */
  networkOf(subject?: Verdict | string): Enforcer | undefined {
    const known =
      typeof subject === "object" ? this.judges.get(subject) : this.senders.get(subject ?? "");
    return known?.deref() ?? this.networks.map((each) => each.deref()).find(Boolean);
  }
}

export const sightings = new Sightings();
