import path from "node:path";

import { CredibleError } from "../../errors";
import type { TaskArguments } from "../../project/task";
import { printable } from "../../report/text";
import { htmlOf } from "../output/html";
import { jsonOf, type Transactions } from "../output/json";
import { statisticsOf } from "../output/statistics";
import { checkWritable, writeStreamed } from "../output/streamed-file";
import { summaryText, warningText } from "../output/terminal";
import { idleText } from "../output/wording";
import type { ReportHead } from "../types";

export interface Outputs {
  readonly json?: string;
  readonly html?: string;
}

/** A wrong path is found now, and not after hours of work. */
export async function outputsOf(args: TaskArguments): Promise<Outputs> {
  const { json, html } = args as Outputs;
  if (json && html && path.resolve(json) === path.resolve(html)) {
    throw new CredibleError("--json and --html name the same file. Give each its own.");
  }
  for (const file of [json, html]) if (file !== undefined) await checkWritable(file);
  return { json, html };
}

export function exitStatusOf({ summary, complete }: ReportHead): number {
  if (summary.assertionFailed > 0) return 2;
  return complete && summary.unknownError === 0 ? 0 : 1;
}

/** Prints the summary, writes the files and gives the exit status. */
export async function conclude(
  head: ReportHead,
  transactions: Transactions,
  { json, html }: Outputs,
): Promise<number> {
  const { idle } = await statisticsOf(head, transactions);
  for (const assertion of idle) console.error(warningText(idleText(assertion)));
  console.log(summaryText(head));
  for (const [file, render] of [
    [json, jsonOf],
    [html, htmlOf],
  ] as const) {
    if (file === undefined) continue;
    await writeStreamed(file, render(head, transactions));
    console.log(`Wrote ${printable(file)}`);
  }
  return exitStatusOf(head);
}
