// Finds Phylax's block guard, which refuses a call in a block that no Credible builder made.
import type { Analysis } from "./analysis";
import type { Context, Site } from "./contexts";
import type { Op } from "./ir";
import { Paths, pathSummarizer } from "./paths";

const [GUARDED, CHANGES, REVERTS] = [1, 2, 4];

/** An `AssertionAdapter` applies the guard in `check(true)`. */
function asksAdapter({ op, target }: Site, analysis: Analysis): boolean {
  if (target?.signature !== "check(bool)" || !/Adapter/.test(op.call!.interfaceName ?? ""))
    return false;
  return analysis.contract.compilation.excerptOf(op.call!.arguments[0]!.src) !== "false";
}

/** A guard has ways through that skip its checks, so it counts from where its function or modifier begins. */
function guardsIn(analysis: Analysis): Set<Op> {
  const guards = new Set<Op>();
  for (const site of analysis.contexts.flatMap(({ sites }) => sites)) {
    const { op } = site;
    if (op.modifier === "onlyCredibleBlock" || asksAdapter(site, analysis)) guards.add(op);
    if (op.error === "NonCredibleBlock") guards.add(op.start!);
  }
  return guards;
}

function changesState({ op, accesses }: Site): boolean {
  const isCall = op.call?.opcode === "call" || op.kind === "creation" || op.kind === "selfdestruct";
  return isCall || accesses.some(({ kind }) => kind === "write");
}

/**
 * Tells whether an entry point can succeed without the guard: on every path, or on one that changes
 * state. Nothing for a contract that neither applies nor inherits a guard.
 */
export function unguardedTest(analysis: Analysis): ((entry: Context) => boolean) | undefined {
  const { contract } = analysis;
  const guards = guardsIn(analysis);
  const inherits = contract.compilation
    .linearization(contract)
    .flatMap(({ definition }) => definition.nodes)
    .some((node) => node.nodeType === "ModifierDefinition" && node.name === "onlyCredibleBlock");
  if (guards.size === 0 && !inherits) return undefined;
  const paths = new Paths();
  const summarize = pathSummarizer(
    (site) =>
      (guards.has(site.op) ? GUARDED : 0) |
      (changesState(site) ? CHANGES : 0) |
      (site.op.kind === "revert" ? REVERTS : 0),
  );
  return (entry) => {
    const successes = summarize(paths.through(entry)).filter((bits) => !(bits & REVERTS));
    return (
      successes.includes(CHANGES) ||
      (successes.length > 0 && !successes.some((bits) => bits & GUARDED))
    );
  };
}
