import { CredibleError } from "../errors";
import { grouped } from "../report/text";

export const LIMITS = {
  characters: 16_384,
  /** Of brackets, and of properties in a row. */
  depth: 32,
  variables: 64,
  paths: 10_000,
  rows: 100_000,
  seconds: 60,
} as const;

const STEPS_BETWEEN_CLOCK_READS = 256;

/** Counts the work of one query, and ends it by throwing at a limit. */
export class Budget {
  private readonly deadline: number;
  private steps = 0;
  private paths = 0;

  constructor(
    private readonly query: string,
    private readonly seconds: number = LIMITS.seconds,
  ) {
    this.deadline = performance.now() + seconds * 1000;
  }

  step(): void {
    if (this.steps++ % STEPS_BETWEEN_CLOCK_READS === 0) this.checkTime();
  }

  checkTime(): void {
    if (performance.now() <= this.deadline) return;
    this.refuse(`time limit of ${this.seconds} s`, "Narrow it with IN, or raise the timeout.");
  }

  listPaths(count: number): void {
    this.paths += count;
    if (this.paths <= LIMITS.paths) return;
    this.refuse(
      `limit of ${grouped(LIMITS.paths)} paths`,
      "Leave the path out of the rows with AS, and use it only as the source of an EXISTS: then no path is listed.",
    );
  }

  checkRows(count: number): void {
    if (count > LIMITS.rows)
      this.refuse(`limit of ${grouped(LIMITS.rows)} rows`, "Narrow it with WHERE or AS.");
  }

  private refuse(limit: string, remedy: string): never {
    throw new CredibleError(`${this.query} is past the ${limit}, so it has no answer. ${remedy}`);
  }
}
