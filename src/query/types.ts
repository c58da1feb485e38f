export interface QueryOptions {
  /** Also looks at the contracts of packages. */
  readonly all?: boolean;
  /** In seconds. The default is 60. */
  readonly timeout?: number;
}

/** Something in the code, such as a function or a write. */
export interface QueryObject {
  /** Its most specific PAQL class. */
  readonly class: string;
  /** Its name, the location of a storage access, or the start of its text. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

export type QueryCell = string | boolean | bigint | QueryObject;

export interface QueryResult {
  readonly columns: string[];
  /** Each is keyed by column. They are sorted by file and position. */
  readonly rows: Record<string, QueryCell>[];
  /** What may make the rows mislead, such as a source that was skipped. */
  readonly warnings: string[];
}
