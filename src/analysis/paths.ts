// Sets of control-flow paths, kept as expressions that share their parts. A set of 2^100 paths is
// small this way, and can be counted and summarized without listing it.
// A path goes round a loop at most once, and steps over a recursive call.
import { closure } from "./closure";
import type { Context, Site } from "./contexts";
import type { Op } from "./ir";
import { getOrAdd } from "./memo";

/** A sequence of no parts is the empty path, and a choice of none is no path. */
export type PathSet =
  | { readonly kind: "step"; readonly site: Site }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly PathSet[] };

const EMPTY: PathSet = { kind: "sequence", parts: [] };
const NO_PATH: PathSet = { kind: "choice", parts: [] };

function sequence(...all: PathSet[]): PathSet {
  const parts = all.filter((part) => part !== EMPTY);
  if (parts.includes(NO_PATH)) return NO_PATH;
  return parts.length > 1 ? { kind: "sequence", parts } : (parts[0] ?? EMPTY);
}

export function choice(all: readonly PathSet[]): PathSet {
  const parts = all.filter((part) => part !== NO_PATH);
  return parts.length > 1 ? { kind: "choice", parts } : (parts[0] ?? NO_PATH);
}

function step(site: Site): PathSet {
  return { kind: "step", site };
}

/** Works out a value for a set from those of its parts, without recursion. */
function fold<Result>(
  root: PathSet,
  results: Map<PathSet, Result>,
  combine: (set: PathSet, parts: Result[]) => Result,
): Result {
  const stack = [root];
  for (let set = stack.at(-1); set; set = stack.at(-1)) {
    const parts = set.kind === "step" ? [] : set.parts;
    const missing = results.has(set) ? [] : parts.filter((part) => !results.has(part));
    if (missing.length > 0) stack.push(...missing);
    else
      getOrAdd(results, stack.pop()!, () =>
        combine(
          set,
          parts.map((part) => results.get(part)!),
        ),
      );
  }
  return results.get(root)!;
}

export function countPaths(root: PathSet): number {
  return fold<number>(root, new Map(), ({ kind }, counts) =>
    kind === "choice"
      ? counts.reduce((sum, count) => sum + count, 0)
      : counts.reduce((product, count) => product * count, 1),
  );
}

/** The sites that lie on any of the paths. */
export function sitesOnPaths(root: PathSet): Site[] {
  const sets = closure([root], (set) => (set.kind === "step" ? [] : set.parts));
  return [...sets].flatMap((set) => (set.kind === "step" ? set.site : []));
}

interface List<Item> {
  readonly head: Item;
  readonly tail?: List<Item>;
}

export function* listPaths(root: PathSet): Generator<Site[]> {
  const pending: { ahead?: List<PathSet>; behind?: List<Site> }[] = [{ ahead: { head: root } }];
  for (let state = pending.pop(); state; state = pending.pop()) {
    const { ahead, behind } = state;
    if (ahead === undefined) {
      const sites: Site[] = [];
      for (let link = behind; link; link = link.tail) sites.push(link.head);
      yield sites.reverse();
      continue;
    }
    const { head: set, tail } = ahead;
    if (set.kind === "step")
      pending.push({ ahead: tail, behind: { head: set.site, tail: behind } });
    else if (set.kind === "choice")
      for (const head of set.parts.toReversed()) pending.push({ ahead: { head, tail }, behind });
    else
      pending.push({
        ahead: set.parts.reduceRight((rest, head) => ({ head, tail: rest }), tail),
        behind,
      });
  }
}

/**
 * Given some bits for each site, tells which combinations of bits the paths of a set collect.
 * It remembers the parts that it has seen, so sets that share them cost little.
 */
export function pathSummarizer(
  bitsOf: (site: Site) => number,
): (root: PathSet) => readonly number[] {
  const results = new Map<PathSet, readonly number[]>();
  const then = (first: readonly number[], second: readonly number[]): number[] => [
    ...new Set(first.flatMap((a) => second.map((b) => a | b))),
  ];
  return (root) =>
    fold(root, results, (set, parts) => {
      if (set.kind === "step") return [bitsOf(set.site)];
      return set.kind === "choice" ? [...new Set(parts.flat())] : parts.reduce(then, [0]);
    });
}

/** For each site of a context: the paths from it to the return, and to the end of the whole call. */
interface Onward {
  readonly toReturn: PathSet[];
  readonly toEnd: PathSet[];
}

const ENDS: readonly Op["kind"][] = ["revert", "halt", "selfdestruct"];

export class Paths {
  private readonly fromEntry = new Map<Context, PathSet[]>();
  private readonly onward = new Map<Context, Onward>();
  private readonly arrivals = this.overCallers((context, callers) => [
    context.isEntry ? EMPTY : NO_PATH,
    ...callers.map(([site, above]) => sequence(above, this.leadingTo(site), step(site))),
  ]);
  private readonly departures = this.overCallers((context, callers) => [
    context.isEntry ? EMPTY : NO_PATH,
    ...callers.flatMap(([{ context: caller, op }, above]) =>
      op.next.map(({ index }) => this.leaving(caller, index, above)),
    ),
  ]);

  /** @param onStep Is called often, so that a caller can end long work by throwing. */
  constructor(private readonly onStep: () => void = () => {}) {}

  /** From an entry point up to the site, which is the last step. */
  incoming(site: Site): PathSet {
    return sequence(this.arrivals(site.context), this.leadingTo(site), step(site));
  }

  /** From the site, which is the first step, until the external call returns or reverts. */
  outgoing({ context, op }: Site): PathSet {
    return this.leaving(context, op.index, this.departures(context));
  }

  /** From the start of a function to its end, without regard to its callers. */
  through(context: Context): PathSet {
    return this.leaving(context, 0, EMPTY);
  }

  private leaving(context: Context, index: number, afterReturn: PathSet): PathSet {
    const { toReturn, toEnd } = this.onwardIn(context);
    return choice([sequence(toReturn[index]!, afterReturn), toEnd[index]!]);
  }

  /** The site, with what it calls until that returns. */
  private passing(site: Site): PathSet {
    const returns = site.callees.map((callee) => this.onwardIn(callee).toReturn[0] ?? EMPTY);
    // A linked library also comes back by ending its own call.
    const mayHalt = site.op.kind === "externalCall" && site.callees.some(({ fn }) => fn.mayHalt);
    return sequence(
      step(site),
      choice(returns.length === 0 || mayHalt ? [...returns, EMPTY] : returns),
    );
  }

  private leadingTo({ context, op }: Site): PathSet {
    return getOrAdd(this.fromEntry, context, () => {
      const [before, after]: [PathSet[], PathSet[]] = [[], []];
      for (const site of context.sites) {
        const { index, previous } = site.op;
        before.push(index === 0 ? EMPTY : choice(previous.map((each) => after[each.index]!)));
        after.push(sequence(before[index]!, this.passing(site)));
      }
      return before;
    })[op.index]!;
  }

  private onwardIn(context: Context): Onward {
    return getOrAdd(this.onward, context, () => {
      // The entry's paths come last, so a recursive call finds none yet.
      const { toReturn, toEnd }: Onward = { toReturn: [], toEnd: [] };
      this.onward.set(context, { toReturn, toEnd });
      for (const site of context.sites.toReversed()) {
        this.onStep();
        const { op, callees } = site;
        const passing = this.passing(site);
        const then = (sets: PathSet[]): PathSet =>
          sequence(passing, choice(op.next.map(({ index }) => sets[index]!)));
        const inside = callees.map((callee) => this.onwardIn(callee).toEnd[0] ?? NO_PATH);
        toReturn[op.index] = op === context.fn.exit ? EMPTY : then(toReturn);
        toEnd[op.index] = ENDS.includes(op.kind)
          ? passing
          : choice([sequence(step(site), choice(inside)), then(toEnd)]);
      }
      return { toReturn, toEnd };
    });
  }

  /** Makes a function of a context from its value for the callers. No context is passed twice. */
  private overCallers(
    alternatives: (context: Context, callers: (readonly [Site, PathSet])[]) => PathSet[],
  ): (context: Context) => PathSet {
    const known = new Map<Context, PathSet>();
    const stack: Context[] = [];
    let lowestRevisited = Infinity;
    const visit = (context: Context): PathSet => {
      this.onStep();
      const depth = stack.indexOf(context);
      if (depth >= 0) lowestRevisited = Math.min(lowestRevisited, depth);
      if (depth >= 0 || known.has(context)) return known.get(context) ?? NO_PATH;
      const outer = lowestRevisited;
      lowestRevisited = Infinity;
      stack.push(context);
      const set = choice(
        alternatives(
          context,
          context.callers.map((site) => [site, visit(site.context)] as const),
        ),
      );
      stack.pop();
      // A set that was cut short at a context further down the stack holds only for this visit.
      if (lowestRevisited >= stack.length) known.set(context, set);
      lowestRevisited = Math.min(lowestRevisited, outer);
      return set;
    };
    return visit;
  }
}
