// Runs the nested loops of a `FIND` or an `EXISTS`.
import type { Site } from "../../analysis/contexts";
import { getOrAdd, memoized } from "../../analysis/memo";
import {
  countPaths,
  listPaths,
  type PathSet,
  pathSummarizer,
  sitesOnPaths,
} from "../../analysis/paths";
import type { Draw, Primitive, Scope } from "../dialect/class";
import type { CodeObject, Path } from "../dialect/objects";

/** Stands for all the paths on which exactly the tests with these bits hold. */
export interface PathSummary {
  readonly kind: "summary";
  readonly bits: number;
}

/** The variables' values, by name. */
export type Bindings = Map<string, CodeObject | PathSummary>;

export type Evaluate<Result = Primitive | CodeObject> = (
  bindings: Bindings,
  scope: Scope,
) => Result;

export interface Loop {
  readonly name: string;
  readonly items: Evaluate<Iterable<CodeObject | PathSummary>>;
  /** The clauses whose last variable this loop binds. */
  readonly clauses: Evaluate[];
}

/** Calls `found` for each binding that passes every clause, until that returns true. */
export function search(
  loops: readonly Loop[],
  bindings: Bindings,
  scope: Scope,
  found: () => boolean,
): boolean {
  const descend = (depth: number): boolean => {
    const loop = loops[depth];
    if (loop === undefined) return found();
    for (const item of loop.items(bindings, scope)) {
      scope.budget.step();
      bindings.set(loop.name, item);
      if (loop.clauses.every((clause) => clause(bindings, scope)) && descend(depth + 1))
        return true;
    }
    return false;
  };
  return descend(0);
}

/** What was drawn is forgotten past this many objects, as `after` alone is quadratic in the code. */
const MOST_REMEMBERED = 4_000_000;

const memoryOf = memoized<
  Scope,
  { size: number; drawn: Map<object, WeakMap<CodeObject, CodeObject[]>> }
>(() => ({ size: 0, drawn: new Map() }));

/** The distinct objects of a class that a subject yields, worked out once. */
export function drawing(
  draw: Draw<CodeObject>,
  has: (object: CodeObject) => boolean,
): Draw<CodeObject> {
  const distinct = (subject: CodeObject, scope: Scope): CodeObject[] => [
    ...new Set([...draw(subject, scope)].filter(has)),
  ];
  return (subject, scope) => {
    if (subject.kind === "path") return distinct(subject, scope);
    const memory = memoryOf(scope);
    if (memory.size > MOST_REMEMBERED) {
      memory.drawn.clear();
      memory.size = 0;
    }
    return getOrAdd(
      getOrAdd(memory.drawn, distinct, () => new WeakMap()),
      subject,
      () => {
        scope.budget.checkTime();
        const objects = distinct(subject, scope);
        memory.size += objects.length + 1;
        return objects;
      },
    );
  };
}

export function* eachPath(paths: PathSet, { budget }: Scope): Generator<Path> {
  budget.listPaths(countPaths(paths));
  for (const sites of listPaths(paths)) yield { kind: "path", sites };
}

/** One object that yields whatever any of the paths does. */
export function mergedPaths(paths: PathSet): Path[] {
  const sites = sitesOnPaths(paths);
  return sites.length > 0 ? [{ kind: "path", sites }] : [];
}

/**
 * Gives the summaries of a set of paths. Each test asks whether a path has some step, so it holds
 * for a path just when it holds for one of its steps alone.
 * @param outer The other variables that the tests use.
 */
export function summarizing(
  name: string,
  tests: readonly Evaluate[],
  outer: readonly string[],
): (paths: PathSet, bindings: Bindings, scope: Scope) => PathSummary[] {
  const states = memoized<
    Scope,
    { values?: unknown[]; summarize?: ReturnType<typeof pathSummarizer> }
  >(() => ({}));
  return (paths, bindings, scope) => {
    const state = states(scope);
    const values = outer.map((each) => bindings.get(each));
    if (!state.values?.every((value, at) => value === values[at])) {
      const own: Bindings = new Map(bindings);
      const bitsOf = (site: Site): number => {
        scope.budget.step();
        own.set(name, { kind: "path", sites: [site] });
        return tests.reduce((bits, test, at) => (test(own, scope) ? bits | (1 << at) : bits), 0);
      };
      [state.values, state.summarize] = [values, pathSummarizer(memoized(bitsOf))];
    }
    return state.summarize!(paths).map((bits) => ({ kind: "summary", bits }));
  };
}
