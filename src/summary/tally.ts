/** What one assertion function did, over every adopter that it was registered on under one label. */
export interface SummaryRow {
  readonly label: string;
  readonly fn: string;
  readonly runs: number;
  readonly violations: number;
  /** Of the run that used most. Absent for a TypeScript assertion, and for one that never ran. */
  readonly gas?: { readonly highest: number; readonly limit: number };
  /** For a label with `every`: at how many addresses it found an instance. */
  readonly instances?: number;
  /** The functions through which any other builder would have included one of the violations. */
  readonly unguarded?: readonly string[];
}

/** A row to add to those of its function, or instances to add to those of their label. */
export type Note =
  Omit<SummaryRow, "instances"> | { readonly label: string; readonly instances: readonly string[] };

/** Adds rows up. The result is the same in whatever order they come. */
export class Tally {
  private readonly byName = new Map<string, SummaryRow>();
  private readonly instances = new Map<string, Set<string>>();

  add(row: Note): void {
    if ("instances" in row) {
      const known = this.instances.get(row.label) ?? new Set();
      row.instances.forEach((address) => known.add(address));
      this.instances.set(row.label, known);
      return;
    }
    const key = JSON.stringify([row.label, row.fn]);
    const old = this.byName.get(key);
    const [gas] = [row.gas, old?.gas]
      .filter((each) => each !== undefined)
      .sort((a, b) => b.highest - a.highest || a.limit - b.limit);
    const unguarded = [...new Set([...(row.unguarded ?? []), ...(old?.unguarded ?? [])])].sort();
    this.byName.set(key, {
      label: row.label,
      fn: row.fn,
      runs: row.runs + (old?.runs ?? 0),
      violations: row.violations + (old?.violations ?? 0),
      ...(gas && { gas }),
      ...(unguarded.length > 0 && { unguarded }),
    });
  }

  /** By label, then by function. */
  rows(): SummaryRow[] {
    return [...this.byName]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, row]) => {
        const instances = this.instances.get(row.label)?.size;
        return instances === undefined ? row : { ...row, instances };
      });
  }
}
