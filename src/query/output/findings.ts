import type { Row } from "../run";
import type { Detector } from "../sources/detector";
import type { QueryCell } from "../types";

/** The rows of one query. */
export interface Findings {
  readonly detector: Detector;
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export function cellText(cell: QueryCell): string {
  // Only an access to storage has no name.
  return typeof cell === "object" ? cell.name || "an unknown location" : String(cell);
}

/** The detector's title and message, filled in from a row. Empty if it has neither. */
export function messageOf({ detector, columns }: Findings, { cells }: Row): string {
  const template = [detector.title, detector.message].filter(Boolean).join(": ");
  return template.replace(/\$(\w+)/g, (written, column: string) =>
    columns.includes(column) ? cellText(cells[columns.indexOf(column)]!) : written,
  );
}
