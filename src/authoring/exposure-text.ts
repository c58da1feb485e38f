// The lines that `inspect` prints about an adopter's entry points and holes.
import colors from "picocolors";

import { locationOf } from "../analysis/storage";
import type { Trigger } from "../engine/triggers/trigger";
import { detail } from "../report/run-report";
import { wrap } from "../report/text";
import { type Exposure, UNKNOWN_LOCATION, type WatchedEntry } from "./holes";

function listed(items: readonly (string | false)[], separator: string, otherwise: string): string {
  return [...new Set(items.filter(Boolean))].join(separator) || otherwise;
}

export function entryLines(entry: WatchedEntry, inWords: (trigger: Trigger) => string): string[] {
  const writes = [...entry.writes.map(locationOf).sort(), entry.writesUnknown && UNKNOWN_LOCATION];
  const tokens = { yes: "tokens", perhaps: "perhaps tokens", no: false } as const;
  const sends = [entry.sendsEther && "ETH", tokens[entry.sendsTokens]];
  const triggers = [
    ...entry.fires.map(inWords),
    ...entry.mayFire.map((each) => `perhaps ${inWords(each)}`),
  ];
  return [
    ...wrap(entry.signature, "  ", "      "),
    ...detail("writes", listed(writes, ", ", "nothing"), "    "),
    ...detail("sends", listed(sends, ", ", "nothing"), "    "),
    ...detail("triggers", listed(triggers, "; ", "none"), "    "),
  ];
}

export function holeLines({ holes, unguarded = [] }: Exposure): string[] {
  const unwatched = holes.map(({ entry, variables, sharedWith }) => {
    const trigger = entry.mayFire.length > 0 ? "no trigger is sure to fire" : "no trigger fires";
    return `${entry.signature} may change ${variables.join(", ")}, and ${trigger}. Watched in: ${sharedWith.join(", ")}.`;
  });
  const all = [
    ...unwatched,
    ...unguarded.map((signature) => `${signature} can run without the block guard.`),
  ];
  return all.length > 0
    ? all.flatMap((hole) => wrap(hole, "  ! ")).map(colors.yellow)
    : [colors.green("  None found.")];
}
