import type { FuzzOptions, FuzzResult } from "../fuzz/types";
import type { TaskContext } from "../project/context";

export type * from "../fuzz/types";

export interface FuzzApi {
  /**
   * Searches for a sequence of transactions that breaks an assertion, as `credible fuzz` does, but
   * prints nothing. A violation does not reject: check the result's `status`.
   */
  fuzz(options: FuzzOptions): Promise<FuzzResult>;
}

export function fuzzApi(context: TaskContext): FuzzApi {
  return { fuzz: async (options) => (await import("../fuzz/fuzz")).fuzz(options, context) };
}
