/** One measured result. A `*.bench.ts` file exports `default async () => Figure[]`. */
export interface Figure {
  name: string;
  value: number;
  /** Printed after the value: "x" for a ratio. */
  unit: string;
  atMost?: number;
  atLeast?: number;
}
