import { printable } from "../../report/text";
import type { LineCoverage } from "./line-coverage";

/** The tracefile that genhtml, editors and coverage services read. */
export function formatLcov({ files }: LineCoverage): string {
  const records = [...files].flatMap(([file, lines]) => [
    "TN:",
    `SF:${printable(file)}`,
    ...Array.from(lines, ([line, hits]) => `DA:${line},${hits}`),
    `LF:${lines.size}`,
    `LH:${[...lines.values()].filter((hits) => hits > 0).length}`,
    "end_of_record",
  ]);
  return records.map((line) => `${line}\n`).join("");
}
