import colors from "picocolors";

import { isKnownDeployment } from "../checks/deployments";
import { type CallTree, callTreesOf } from "../decoding/call-tree";
import type { Wording } from "../decoding/describe";
import type { Batch, Step } from "../steps/batch";
import { cautionsAbout } from "../steps/cautions";

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) console.error(`${colors.yellow("Warning:")} ${warning}`);
}

export function stepLine(number: number, description: string): string {
  return `${String(number).padStart(3)}. ${description}`;
}

/** Each step with the calls inside it. */
export function stepLines({ steps }: Batch, wording: Wording): string[] {
  return callTreesOf(steps, wording).flatMap((tree, index) => [
    stepLine((steps[index] as Step).number, tree.description),
    ...branchLines(tree, "     "),
  ]);
}

/**
 * What stands under a call: its note, and the calls inside it.
 * @param deferredMark Ends the line of a call that is put off to another transaction.
 */
export function branchLines(tree: CallTree, indent: string, deferredMark = ""): string[] {
  const { note, calls = [], deferred } = tree;
  const mark = deferred ? ` (${deferred}${deferredMark})` : "";
  const branches = calls.flatMap((call, index) => {
    const [branch, trunk] = index === calls.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    const line = indent + branch + call.description + mark;
    return [line, ...branchLines(call, indent + trunk, deferredMark)];
  });
  return [...(note ? [`${indent}Note: ${note}`] : []), ...branches];
}

/** What can be said about a batch without a network. */
export function warningsAbout(batch: Batch): string[] {
  const unknown = batch.steps
    .filter(({ check, to }) => check && !isKnownDeployment(to))
    .map(
      ({ to }) =>
        `${to} is not a known Assertions address. Its checks pass if it has no code, and it is ` +
        "called with the sender's authority. Verify its code.",
    );
  return [...batch.warnings, ...cautionsAbout(batch), ...unknown];
}
