import { keyedByColumn } from "../run";
import type { Findings } from "./findings";

/** An integer is written as a decimal string, since a slot does not fit a JSON number. */
export function findingsJson(all: readonly Findings[], warnings: readonly string[]): string {
  const queries = all.map(({ detector, columns, rows }) => ({
    id: detector.id,
    columns,
    rows: rows.map((row) => keyedByColumn(columns, row)),
  }));
  const replacer = (_key: string, value: unknown): unknown =>
    typeof value === "bigint" ? String(value) : value;
  return `${JSON.stringify({ version: 1, queries, warnings }, replacer, 2)}\n`;
}
