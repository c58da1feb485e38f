import path from "node:path";

import type { TaskContext } from "../project/context";
import { writeTextFile } from "../project/text-file";
import { printerBeside } from "../report/console";
import { drawSummary } from "./table";
import type { SummaryRow } from "./tally";

const FILE_VERSION = 1;

/** Prints the summary and writes its file, as far as the config asks for them. */
export async function publishSummary(
  rows: readonly SummaryRow[],
  { config, project }: Pick<TaskContext, "config" | "project">,
  mochaReporter?: unknown,
): Promise<void> {
  const print = printerBeside(mochaReporter);
  if (config.summary && rows.length > 0) print(`${drawSummary(rows)}\n`);
  if (config.summaryFile === undefined) return;
  // Also when there are no rows, so that the file of an earlier run cannot pass for this one's.
  const text = JSON.stringify({ version: FILE_VERSION, functions: rows }, undefined, 2);
  await writeTextFile(path.resolve(project.root, config.summaryFile), `${text}\n`);
}
