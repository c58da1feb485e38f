import type { Address } from "../chain/hex";
import type { RpcRequest } from "../chain/rpc";
import type { Builder } from "../engine/builders";
import { type Memory, NO_MEMORY } from "../engine/memory";
import type { AssertionSet, EveryRegistration, Registration } from "../engine/registration";
import { type CredibleConfig, hasAssertions } from "../project/config";
import { paramsOf } from "./classify-methods";

/** Our part of the chain's state. It is replaced, never changed, so a snapshot is a reference. */
export interface Entries {
  readonly registrations: readonly Registration[];
  readonly every: readonly EveryRegistration[];
  /** The config's assertions are in force but not loaded yet, as that needs compiled artifacts. */
  readonly configPending: boolean;
  /** For the next transaction that is sent. */
  readonly once: readonly Registration[];
  /** For a transaction in the mempool, by sender and nonce, so that a replacement inherits them. */
  readonly onceWaiting: ReadonlyMap<string, readonly Registration[]>;
  readonly memory: Memory;
  readonly anomalyLevels: ReadonlyMap<Address, number>;
  /** Where the stand-ins for the Credible Registry are. */
  readonly registries: readonly Address[];
  readonly builder: Builder;
}

/** One that is there already keeps its place, and so its memory, and takes the new label and limit. */
function withItem<Item extends { readonly id: string }>(list: readonly Item[], item: Item): Item[] {
  return [...new Map(list.map((other) => [other.id, other])).set(item.id, item).values()];
}

function without<Value>(map: ReadonlyMap<string, Value>, key: string): Map<string, Value> {
  return new Map([...map].filter(([other]) => other !== key));
}

/** The registrations and their memory, rolled back and reset together with the chain. */
export class RegistrationStore {
  entries: Entries;
  private snapshots: { readonly id: bigint; readonly entries: Entries }[] = [];
  private readonly initial: Entries;

  constructor(private readonly config: CredibleConfig) {
    this.entries = this.initial = {
      registrations: [],
      every: [],
      configPending: hasAssertions(config),
      once: [],
      onceWaiting: new Map(),
      memory: NO_MEMORY,
      anomalyLevels: new Map(),
      registries: [],
      builder: "credible",
    };
  }

  /** Whether transactions need judging. */
  get active(): boolean {
    const { configPending, registrations, every, once, onceWaiting } = this.entries;
    return (
      configPending || registrations.length + every.length + once.length + onceWaiting.size > 0
    );
  }

  /** @param memory Given when earlier transactions of the same block have changed it. */
  assertionSet(once: readonly Registration[] = [], memory = this.entries.memory): AssertionSet {
    const { registrations, every, anomalyLevels, registries, builder } = this.entries;
    return {
      registrations: once.length === 0 ? registrations : [...registrations, ...once],
      every,
      memory,
      anomalyLevels,
      registries,
      builder,
      strict: this.config.strict,
    };
  }

  update(changes: Partial<Entries>): void {
    this.entries = { ...this.entries, ...changes };
  }

  add(registration: Registration): void {
    this.update({ registrations: withItem(this.entries.registrations, registration) });
  }

  addEvery(every: EveryRegistration): void {
    this.update({ every: withItem(this.entries.every, every) });
  }

  remove(id: string): void {
    const { registrations, every, once, onceWaiting, memory } = this.entries;
    const others = <Item extends { readonly id: string }>(list: readonly Item[]): Item[] =>
      list.filter((other) => other.id !== id);
    const waiting = [...onceWaiting].map(([key, list]) => [key, others(list)] as const);
    this.update({
      registrations: others(registrations),
      every: others(every),
      once: others(once),
      onceWaiting: new Map(waiting.filter(([, list]) => list.length > 0)),
      memory: new Map([...memory].filter(([key]) => key !== id && !key.startsWith(`${id}/`))),
    });
  }

  takeOnce(): readonly Registration[] {
    const { once } = this.entries;
    if (once.length > 0) this.update({ once: [] });
    return once;
  }

  /** Hands the next transaction's registrations to one that now waits in the mempool. */
  bindOnce(key: string): void {
    const { onceWaiting } = this.entries;
    const bound = [...(onceWaiting.get(key) ?? []), ...this.takeOnce()];
    if (bound.length > 0) this.update({ onceWaiting: new Map(onceWaiting).set(key, bound) });
  }

  releaseOnce(key: string): void {
    const { onceWaiting } = this.entries;
    if (onceWaiting.has(key)) this.update({ onceWaiting: without(onceWaiting, key) });
  }

  /** The registry's stand-ins are on the chain, so they and their builder stay. */
  clear(): void {
    const { registries, builder } = this.entries;
    this.entries = { ...this.initial, configPending: false, registries, builder };
  }

  /** Does to the entries what a request that succeeded did to the chain. */
  follow(request: RpcRequest, result: unknown): void {
    const { method } = request;
    if (/^(evm|anvil)_snapshot$/.test(method)) {
      this.snapshots.push({ id: BigInt(result as string), entries: this.entries });
    } else if (/^(evm|anvil)_revert$/.test(method) && result === true) {
      this.revert(BigInt(paramsOf(request)[0] as string));
    } else if (/^(hardhat|anvil)_reset$/.test(method)) {
      this.entries = this.initial;
      this.snapshots = [];
    }
  }

  /** As on the chain, this uses up the snapshot and every later one. */
  private revert(id: bigint): void {
    const at = this.snapshots.findLastIndex((snapshot) => snapshot.id === id);
    // Another client took it. We cannot know what held then, and it is safer to keep the registrations.
    if (at === -1) return;
    this.entries = this.snapshots.splice(at)[0]!.entries;
  }
}
