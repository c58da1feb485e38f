import type { Run } from "../engine/judge";
import { describeTrigger } from "../engine/triggers/describe";
import type { Project } from "../project/project";
import { describeFrame } from "./call-tree";
import { functionFor } from "./decode";
import { type Diagnosis, diagnose } from "./diagnosis";
import type { Names } from "./names";
import { printable, wrap } from "./text";

/** A run with all that is known about it, as JSON. */
export interface RunReport extends Diagnosis {
  /** As `label.fn`. */
  readonly name: string;
  readonly outcome: Run["outcome"];
  readonly reason?: string;
  readonly adopter: string;
  readonly trigger: string;
  /** The call that fired the trigger. */
  readonly call?: string;
  /** Absent for a TypeScript assertion. */
  readonly gas?: { readonly used: number; readonly limit: number };
  readonly logs: readonly string[];
}

/** Without a project, a failure is not looked into. */
export async function reportRun(run: Run, names: Names, project?: Project): Promise<RunReport> {
  const { label, assertion, adopter, adopterAbi, gasLimit } = run.registration;
  const { trigger, call } = run.cause;
  const selector = "selector" in trigger ? trigger.selector : undefined;
  const words = describeTrigger(trigger, adopterAbi);
  return {
    name: `${label}.${assertion.functionName(run.fn)}`,
    outcome: run.outcome,
    reason: run.reason,
    adopter: names.fullAccount(adopter),
    trigger: selector
      ? words.replace(selector, () => functionFor(names.catalog, selector)?.format() ?? selector)
      : words,
    call:
      call &&
      `[${call.id}] ${describeFrame(call.frame, names).text} from ${names.account(call.frame.caller)}`,
    gas: run.gasUsed === 0n ? undefined : { used: Number(run.gasUsed), limit: Number(gasLimit) },
    logs: run.logs,
    ...(project && (await diagnose(run, names, project))),
  };
}

/** A line of a run's details, with its caption. */
export function detail(
  caption: string,
  text: string | undefined,
  indent: string,
  width?: number,
): string[] {
  return text === undefined ? [] : wrap(text, indent + caption.padEnd(9), undefined, width);
}

/** Where a run failed, and what set it off. */
export function runDetails(run: RunReport, indent: string, width?: number): string[] {
  // A path is never broken, so that a terminal can make a link of it.
  const place = (caption: string, at: RunReport["location"]): string[] =>
    at
      ? [
          `${indent}${caption.padEnd(9)}${printable(at.file)}:${at.line}`,
          ...detail("", at.source, indent, width),
        ]
      : [];
  const list = (caption: string, items: readonly string[] = []): string[] =>
    items.flatMap((item, at) => detail(at === 0 ? caption : "", item, indent, width));
  return [
    ...place("at", run.location),
    ...place("inside", run.inside),
    ...list("where", run.values),
    ...list("after", run.earlier),
    ...detail("hint", run.hint, indent, width),
    ...detail("adopter", run.adopter, indent, width),
    ...detail("trigger", run.trigger, indent, width),
    ...detail("call", run.call, indent, width),
  ];
}
