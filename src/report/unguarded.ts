import { checksummed } from "../chain/checksum";
import type { Judgement } from "../engine/judge";
import { selectorOf } from "../engine/trace/call-records";
import type { Project } from "../project/project";
import { functionFor } from "./decode";
import { Names } from "./names";

/** The functions through which a violation would reach the chain in another builder's block. */
export function unguardedFunctions({ unguarded = [] }: Judgement, names: Names): string[] {
  const each = unguarded.map(({ kind, target, input }) => {
    const contract = names.contracts.get(target)?.[0]?.name ?? checksummed(target);
    if (kind === "create") return `the constructor of ${contract}`;
    if (input.length < 4) return `${contract}.receive()`;
    const selector = selectorOf(input);
    return `${contract}.${functionFor(names.catalog, selector, names.abisAt(target))?.format() ?? selector}`;
  });
  return [...new Set(each)];
}

export async function nameUnguarded(judgement: Judgement, project: Project): Promise<string[]> {
  return unguardedFunctions(judgement, await Names.of(judgement, project));
}

export function describeUnguarded(functions: readonly string[]): string {
  return `Any other builder would include this transaction: no block guard stops ${functions.join(", ")}.`;
}
