// Sets an assertion's triggers against what each entry point of its adopter may do.
import type { Analysis } from "../analysis/analysis";
import { unguardedTest } from "../analysis/block-guards";
import { type EntryPoint, entryPointsOf } from "../analysis/entry-points";
import { locationOf, type Storage, variablesOverlap } from "../analysis/storage";
import type { Trigger } from "../engine/triggers/trigger";
import { contentsOf } from "./slot-names";

/** Calldata of under four bytes is filed under this selector. */
export const NO_SELECTOR = "0x00000000";

export const UNKNOWN_LOCATION = "an unknown location";

/** "yes" is for a call that does what it may do. "perhaps" turns on what the code does not show. */
type Fires = "yes" | "perhaps" | "no";

export interface WatchedEntry extends EntryPoint {
  readonly fires: readonly Trigger[];
  readonly mayFire: readonly Trigger[];
}

export interface Hole {
  readonly entry: WatchedEntry;
  readonly variables: readonly string[];
  /** The watched functions that change those variables too. */
  readonly sharedWith: readonly string[];
}

export interface Exposure {
  /** Those that can change state. */
  readonly entries: readonly WatchedEntry[];
  readonly holes: readonly Hole[];
  /** Nothing when the contract uses no block guard. */
  readonly unguarded?: readonly string[];
}

function onCall(
  selector: string | undefined,
  entry: EntryPoint,
  selectors: ReadonlySet<string>,
): Fires {
  const own = entry.signature === "receive()" ? NO_SELECTOR : `0x${entry.selector}`;
  if (selector === undefined || selector === own) return "yes";
  const isFallback = entry.signature === "fallback()" && !selectors.has(selector);
  return isFallback || entry.selfCalls.includes(selector.slice(2)) ? "perhaps" : "no";
}

function onSlot(slot: bigint, { writes, writesUnknown }: EntryPoint, storage: Storage): Fires {
  const locations = writes.map(locationOf);
  const contents = contentsOf(storage, slot);
  const labels = contents.filter(({ isMapping }) => !isMapping).map(({ label }) => label);
  const isWritten = (label: string): boolean =>
    locations.some((each) => label.startsWith(each) && /^($|[.[])/.test(label.slice(each.length)));
  if (labels.some(isWritten)) return "yes";
  const mayHit =
    contents.length > 0
      ? labels.some((label) => isWritten(label.replace(/\[\d+\]/g, "[*]")))
      : slot >= 2n ** 64n && locations.some((location) => location.includes("[*]"));
  return mayHit || writesUnknown ? "perhaps" : "no";
}

function fires(
  trigger: Trigger,
  entry: EntryPoint,
  storage: Storage,
  selectors: ReadonlySet<string>,
): Fires {
  switch (trigger.type) {
    case "call":
    case "fnCall":
      return onCall(trigger.selector, entry, selectors);
    case "txEnd":
      return "yes";
    case "storageChange":
      if (trigger.slot !== undefined) return onSlot(trigger.slot, entry, storage);
      return entry.writes.length > 0 || entry.writesUnknown ? "yes" : "no";
    case "balanceChange":
      return entry.sendsEther || entry.mutability === "payable" ? "yes" : "no";
    case "erc20Change":
      return entry.sendsTokens;
    case "outflow":
    case "inflow":
      return entry.sendsTokens === "no" ? "no" : "perhaps";
    case "anomaly":
    case "transaction":
      return "perhaps";
  }
}

function sharedVariables(entry: EntryPoint, other: EntryPoint): string[] {
  const shared = entry.writes
    .filter(
      ({ variable }) =>
        other.writesUnknown ||
        other.writes.some((each) => variablesOverlap(variable, each.variable)),
    )
    .map(({ variable }) => variable.name);
  const mayMeet = entry.writesUnknown && (other.writes.length > 0 || other.writesUnknown);
  return mayMeet ? [...shared, UNKNOWN_LOCATION] : shared;
}

function holeAt(entry: WatchedEntry, entries: readonly WatchedEntry[]): Hole[] {
  const watchOf = ({ fires, mayFire }: WatchedEntry): number =>
    fires.length > 0 ? 2 : Math.min(mayFire.length, 1);
  const others = entries.filter(
    (other) => watchOf(other) > watchOf(entry) && sharedVariables(entry, other).length > 0,
  );
  const variables = [...new Set(others.flatMap((other) => sharedVariables(entry, other)))];
  return others.length > 0
    ? [{ entry, variables, sharedWith: others.map(({ signature }) => signature) }]
    : [];
}

export function exposureOf(analysis: Analysis, triggers: readonly Trigger[]): Exposure {
  const all = entryPointsOf(analysis);
  const selectors = new Set(
    all.map(({ selector, signature }) =>
      signature === "receive()" ? NO_SELECTOR : `0x${selector}`,
    ),
  );
  const entries = all
    .filter(({ mutability }) => mutability.endsWith("payable"))
    .sort((a, b) => (a.signature < b.signature ? -1 : 1))
    .map((entry): WatchedEntry => {
      const those = (level: Fires): Trigger[] =>
        triggers.filter((trigger) => fires(trigger, entry, analysis.storage, selectors) === level);
      return { ...entry, fires: those("yes"), mayFire: those("perhaps") };
    });
  const isUnguarded = unguardedTest(analysis);
  return {
    entries,
    holes: entries.flatMap((entry) => holeAt(entry, entries)),
    unguarded:
      isUnguarded &&
      entries.filter(({ context }) => isUnguarded(context)).map(({ signature }) => signature),
  };
}
