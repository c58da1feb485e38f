import type { Project } from "../project/project";
import { BOOLEAN, checkField, checkFields, type Field, TEXT } from "../registration/fields";
import { warnOnce } from "../report/console";
import { compileQuery } from "./language/compile";
import { keyedByColumn, loadCodebase, runQuery } from "./run";
import { detectorOfText } from "./sources/read";
import type { QueryOptions, QueryResult } from "./types";

export const SECONDS: Field = {
  expected: "a number of seconds above 0",
  accepts: (value) => typeof value === "number" && value > 0,
};

export async function query(
  project: Project,
  text: string,
  options: QueryOptions = {},
): Promise<QueryResult> {
  checkField("The query", text, TEXT);
  checkFields("options", options, { all: BOOLEAN, timeout: SECONDS });
  const compiled = compileQuery(detectorOfText(text).pattern);
  const codebase = await loadCodebase(project, options.all === true);
  const warnings = [...compiled.warnings, ...codebase.warnings];
  warnings.forEach(warnOnce);
  const columns = [...compiled.columns];
  const rows = runQuery(compiled, codebase, options.timeout).map((row) =>
    keyedByColumn(columns, row),
  );
  return { columns, rows, warnings };
}
