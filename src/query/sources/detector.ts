import type { SourceText } from "../../project/syntax";

/** A query, with what to call its rows. */
export interface Detector {
  readonly id: string;
  readonly name?: string;
  readonly description?: string;
  readonly pattern: SourceText;
  /** In these two, `$x` stands for a row's column `x`. */
  readonly title?: string;
  readonly message?: string;
}
