import type { Analysis } from "./analysis";
import { closure } from "./closure";
import type { Context, Site } from "./contexts";
import { successorsOf } from "./control-flow";
import { dataFlowOf } from "./data-flow";
import type { Value } from "./ir";
import { getOrAdd } from "./memo";

/**
 * The sites that some path from these contexts reaches without passing a check of the sender: a
 * `require`, or its like, whose condition depends on `msg.sender` along that very chain of calls.
 */
export function reachableWithoutSenderCheck(
  analysis: Analysis,
  contexts: readonly Context[],
): Site[] {
  const flow = dataFlowOf(analysis);
  const reached = new Set<Site>();
  const visits = new Map<Context, Map<string, boolean>>();

  /** Whether the function can return unchecked, when these parameters depend on the sender. */
  function visit(context: Context, tainted: readonly number[]): boolean {
    const known = getOrAdd(visits, context, () => new Map<string, boolean>());
    const isTainted = (value: Value): boolean => {
      const { sender, parameters } = flow.sourcesOf(value);
      return sender || tainted.some((index) => parameters.has(index));
    };
    const passes = ({ op, callees }: Site): boolean => {
      if (op.kind === "require") return op.isImplicit === true || !isTainted(op.operands[0]!);
      if (callees.length === 0) return true;
      const args = op.call!.arguments.flatMap((argument, at) => (isTainted(argument) ? at : []));
      // A library's `return` in assembly comes back here, though the library has no exit.
      const returns = callees.map(
        (callee) => visit(callee, args) || (op.kind === "externalCall" && callee.fn.mayHalt),
      );
      return returns.includes(true);
    };
    return getOrAdd(known, tainted.join(), () => {
      known.set(tainted.join(), true);
      const sites = closure(context.sites.slice(0, 1), (site) =>
        passes(site) ? successorsOf(site) : [],
      );
      for (const site of sites) reached.add(site);
      return [...sites].some(({ op }) => op === context.fn.exit);
    });
  }

  for (const context of contexts) visit(context, []);
  return [...reached];
}
