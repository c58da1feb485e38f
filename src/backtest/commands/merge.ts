import type { TaskArguments } from "../../project/task";
import { mergeReports, type NamedReport } from "../output/merge";
import { readReportFile } from "../output/read-report";
import { findingText, warningText } from "../output/terminal";
import { conclude, outputsOf } from "./conclude";

export default async function merge(args: TaskArguments): Promise<number> {
  const outputs = await outputsOf(args);
  const reports: NamedReport[] = [];
  for (const file of args.files as string[]) {
    reports.push({ file, report: await readReportFile(file) });
  }
  const { transactions, ...head } = mergeReports(reports);
  for (const warning of head.warnings) console.error(warningText(warning));
  for (const text of transactions.map(findingText)) if (text !== undefined) console.log(text);
  return conclude(head, () => transactions, outputs);
}
