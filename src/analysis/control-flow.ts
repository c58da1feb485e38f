// What can run within, before and after. A return leads only to a call that can have been made.
import { closure } from "./closure";
import type { Context, Site } from "./contexts";

export function successorsOf({ context, op }: Site): Site[] {
  return (op.loopsTo ? [...op.next, op.loopsTo] : op.next).map(
    ({ index }) => context.sites[index]!,
  );
}

function predecessorsOf({ context, op }: Site): Site[] {
  const ops = op.loopsFrom ? [...op.previous, op.loopsFrom] : op.previous;
  return ops.map(({ index }) => context.sites[index]!);
}

/** The sites of these contexts and of all that they call. */
export function reachableFrom(contexts: readonly Context[]): Site[] {
  const called = closure(contexts, ({ sites }) => sites.flatMap(({ callees }) => callees));
  return [...called].flatMap(({ sites }) => sites);
}

/** A call comes before the code that it runs. */
export function sitesAfter(starts: readonly Site[]): Site[] {
  const onward = (site: Site): Site[] =>
    site.op === site.context.fn.exit
      ? site.context.callers.flatMap(successorsOf)
      : successorsOf(site);
  const later = [...closure(starts.flatMap(onward), onward)];
  return [...later, ...reachableFrom([...starts, ...later].flatMap(({ callees }) => callees))];
}

export function sitesBefore(starts: readonly Site[]): Site[] {
  // Calls that are still under way, and then what has finished by that time.
  const open = closure(
    starts.flatMap(({ context }) => context.callers),
    ({ context }) => context.callers,
  );
  const finished = closure([...starts, ...open].flatMap(predecessorsOf), (site) => [
    ...predecessorsOf(site),
    ...site.callees.flatMap(({ fn, sites }) => (fn.exit ? sites[fn.exit.index]! : [])),
  ]);
  return [...open, ...finished];
}
