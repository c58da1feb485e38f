import type { Address } from "../chain/hex";
import { type Memory, NO_MEMORY } from "../engine/memory";
import type { Registration } from "../engine/registration";

/** Our part of the chain's state. It is replaced, never changed, so a snapshot is a reference. */
export interface Entries {
  readonly registrations: readonly Registration[];
  /** The config's assertions are in force but not loaded yet, as that needs compiled artifacts. */
  readonly configPending: boolean;
  /** For the next transaction that is sent. */
  readonly once: readonly Registration[];
  /** For a transaction in the mempool, by sender and nonce, so that a replacement inherits them. */
  readonly onceWaiting: ReadonlyMap<string, readonly Registration[]>;
  readonly memory: Memory;
  readonly anomalyLevels: ReadonlyMap<Address, number>;
}

function without<Value>(map: ReadonlyMap<string, Value>, key: string): Map<string, Value> {
  return new Map([...map].filter(([other]) => other !== key));
}

/** The registrations and their memory, rolled back and reset together with the chain. */
export class Ledger {
  entries: Entries;
  private snapshots: { readonly id: bigint; readonly entries: Entries }[] = [];
  private readonly initial: Entries;

  constructor(hasConfigAssertions: boolean) {
    this.entries = this.initial = {
      registrations: [],
      configPending: hasConfigAssertions,
      once: [],
      onceWaiting: new Map(),
      memory: NO_MEMORY,
      anomalyLevels: new Map(),
    };
  }

  /** Whether transactions need judging. */
  get active(): boolean {
    const { configPending, registrations, once, onceWaiting } = this.entries;
    return configPending || registrations.length + once.length + onceWaiting.size > 0;
  }

  update(changes: Partial<Entries>): void {
    this.entries = { ...this.entries, ...changes };
  }

  /** One that is there already keeps its place and its memory, and takes the new label and limit. */
  add(registration: Registration): void {
    const byId = new Map(this.entries.registrations.map((other) => [other.id, other]));
    this.update({ registrations: [...byId.set(registration.id, registration).values()] });
  }

  remove(id: string): void {
    const { registrations, once, onceWaiting, memory } = this.entries;
    const others = (list: readonly Registration[]): Registration[] =>
      list.filter((other) => other.id !== id);
    const waiting = [...onceWaiting].map(([key, list]) => [key, others(list)] as const);
    this.update({
      registrations: others(registrations),
      once: others(once),
      onceWaiting: new Map(waiting.filter(([, list]) => list.length > 0)),
      memory: without(memory, id),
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

  clear(): void {
    this.entries = { ...this.initial, configPending: false };
  }

  snapshot(id: bigint): void {
    this.snapshots.push({ id, entries: this.entries });
  }

  /** As on the chain, this uses up the snapshot and every later one. */
  revert(id: bigint): void {
    const at = this.snapshots.findLastIndex((snapshot) => snapshot.id === id);
    // Another client took it: we cannot know what held then, and keeping the guards is the safe side.
    if (at === -1) return;
    this.entries = this.snapshots.splice(at)[0]!.entries;
  }

  reset(): void {
    this.entries = this.initial;
    this.snapshots = [];
  }
}
