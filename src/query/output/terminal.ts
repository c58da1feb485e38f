import colors from "picocolors";

import { counted, printable, wrap } from "../../report/text";
import type { Row } from "../run";
import { cellText, type Findings, messageOf } from "./findings";

function rowLines(findings: Findings, row: Row): string[] {
  const { columns } = findings;
  const width = Math.max(...columns.map(({ length }) => length));
  const heading = [row.contract?.name, messageOf(findings, row)].filter(Boolean).join(": ");
  // These lines are not wrapped, so that a terminal can follow `file:line`.
  const cells = row.cells.map((cell, at) => {
    const place =
      typeof cell === "object" ? `${colors.cyan(printable(`${cell.file}:${cell.line}`))}  ` : "";
    return `    ${columns[at]!.padEnd(width)}  ${place}${printable(cellText(cell))}`;
  });
  return ["", ...(heading ? wrap(heading, "  ") : []), ...cells];
}

export function findingsText(findings: Findings): string {
  const { detector, rows } = findings;
  const title = wrap(`${detector.id}: ${counted(rows.length, "row")}`).map(colors.bold);
  return [...title, ...rows.flatMap((row) => rowLines(findings, row))].join("\n");
}
