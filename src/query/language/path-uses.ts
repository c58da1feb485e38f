// Decides from a query's text whether the paths of a declaration have to be listed.
import { type Block, childrenOf, type Expression, sourcesOf, variablesIn } from "./tree";

/** Each test is a bit, and a set of paths is summarized by the combinations of bits that occur. */
const MOST_TESTS = 8;

export type PathUse =
  /** Only to draw one variable from, so it does not matter which path that lies on. */
  | { readonly kind: "source" }
  /** In the clauses, only as the one source of each of these `EXISTS`. */
  | { readonly kind: "tests"; readonly tests: readonly Expression[]; readonly isShown: boolean }
  | { readonly kind: "other" };

function countUses(name: string, nodes: readonly Expression[]): number {
  return variablesIn(nodes).filter((each) => each === name).length;
}

function isSourceIn(name: string, block: Block): boolean {
  return sourcesOf(block).some((source) => source.kind === "variable" && source.name === name);
}

/** Nothing in the list stands for a use that is not a test. */
function testsIn(name: string, node: Expression): (Expression | undefined)[] {
  const uses = countUses(name, [node]);
  if (uses === 0) return [];
  if (node.kind === "exists") return [uses === 1 && isSourceIn(name, node) ? node : undefined];
  return node.kind === "variable"
    ? [undefined]
    : childrenOf(node).flatMap((child) => testsIn(name, child));
}

/** @param shown The expressions that make a row. */
export function pathUseOf(name: string, block: Block, shown: readonly Expression[]): PathUse {
  const isShown = countUses(name, shown) > 0;
  const inSources = countUses(name, sourcesOf(block));
  const tests = block.clauses.flatMap((clause) => testsIn(name, clause));
  if (inSources === 1 && isSourceIn(name, block) && tests.length === 0 && !isShown)
    return { kind: "source" };
  if (inSources === 0 && tests.length <= MOST_TESTS && tests.every((test) => test !== undefined))
    return { kind: "tests", tests, isShown };
  return { kind: "other" };
}
