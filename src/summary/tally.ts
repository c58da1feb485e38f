/** What one assertion function did, over every adopter that it was registered on under one label. */
export interface SummaryRow {
  readonly label: string;
  readonly fn: string;
  readonly runs: number;
  readonly violations: number;
  /** Of the run that used most. Absent for a TypeScript assertion, and for one that never ran. */
  readonly gas?: { readonly highest: number; readonly limit: number };
}

/** Adds rows up. The result is the same in whatever order they come. */
export class Tally {
  private readonly byName = new Map<string, SummaryRow>();

  add(row: SummaryRow): void {
    const key = JSON.stringify([row.label, row.fn]);
    const old = this.byName.get(key);
    const [gas] = [row.gas, old?.gas]
      .filter((each) => each !== undefined)
      .sort((a, b) => b.highest - a.highest || a.limit - b.limit);
    this.byName.set(key, {
      label: row.label,
      fn: row.fn,
      runs: row.runs + (old?.runs ?? 0),
      violations: row.violations + (old?.violations ?? 0),
      ...(gas && { gas }),
    });
  }

  /** By label, then by function. */
  rows(): SummaryRow[] {
    return [...this.byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
  }
}
