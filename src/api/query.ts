import type { TaskContext } from "../project/context";
import type { QueryOptions, QueryResult } from "../query/types";

export type * from "../query/types";

export interface QueryApi {
  /**
   * Runs a PAQL query, or a named one, over the project as it was last compiled. It rejects for a
   * query that is ill formed or past a limit.
   */
  query(text: string, options?: QueryOptions): Promise<QueryResult>;
}

export function queryApi({ project }: TaskContext): QueryApi {
  return {
    query: async (text, options) => (await import("../query/query")).query(project, text, options),
  };
}
