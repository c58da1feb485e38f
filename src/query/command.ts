import path from "node:path";

import { isUnderRoot } from "../analysis/load";
import { CredibleError } from "../errors";
import type { TaskAction } from "../project/task";
import { writeTextFile } from "../project/text-file";
import { checkField } from "../registration/fields";
import { warnOnce } from "../report/console";
import { compileQuery } from "./language/compile";
import type { Findings } from "./output/findings";
import { findingsJson } from "./output/json";
import { findingsSarif } from "./output/sarif";
import { findingsText } from "./output/terminal";
import { SECONDS } from "./query";
import { loadCodebase, runQuery } from "./run";
import type { Detector } from "./sources/detector";
import { detectorOfText, NAMES_HINT, readDetectors } from "./sources/read";

const ROWS_FOUND = 2;

interface Arguments {
  readonly files?: readonly string[];
  readonly query?: string;
  readonly json?: string;
  readonly sarif?: string;
  readonly timeout?: string;
  readonly all?: boolean;
  readonly fail?: boolean;
}

/** `--json a.paql b.paql` would take the first query for the file to write. */
function checkOutputs({ json, sarif, files = [] }: Arguments): void {
  const taken = files.map((file) => path.resolve(file));
  for (const [option, file] of Object.entries({ json, sarif })) {
    if (file === undefined) continue;
    if (/\.(paql|luau?|sol)$/i.test(file) || taken.includes(path.resolve(file)))
      throw new CredibleError(
        `--${option} would overwrite ${file}. Give it a file of its own to write.`,
      );
    taken.push(path.resolve(file));
  }
}

const command: TaskAction = async (given, { project }) => {
  const args = given as Arguments;
  const seconds = args.timeout === undefined ? undefined : Number(args.timeout);
  if (seconds !== undefined) checkField("--timeout", seconds > 0 ? seconds : args.timeout, SECONDS);
  checkOutputs(args);
  const detectors: Detector[] = [];
  for (const file of args.files ?? []) detectors.push(...(await readDetectors(file)));
  if (args.query !== undefined) detectors.push(detectorOfText(args.query));
  if (detectors.length === 0)
    throw new CredibleError(
      `Name a .paql or .luau file or a named query, or give --query TEXT. ${NAMES_HINT}`,
    );
  const queries = detectors.map(({ pattern }) => compileQuery(pattern));

  await project.compile();
  const codebase = await loadCodebase(project, args.all === true);
  const warnings = [...queries.flatMap((query) => query.warnings), ...codebase.warnings];
  warnings.forEach(warnOnce);
  // Nothing is shown or written until every query has its whole answer.
  const all = queries.map((query, at): Findings => ({
    detector: detectors[at]!,
    columns: query.columns,
    rows: runQuery(query, codebase, seconds),
  }));

  console.log(all.map(findingsText).join("\n\n"));
  if (args.json !== undefined) await writeTextFile(args.json, findingsJson(all, warnings));
  if (args.sarif !== undefined)
    await writeTextFile(
      args.sarif,
      findingsSarif(all, warnings, (file) => isUnderRoot(project, file)),
    );
  return args.fail && all.some(({ rows }) => rows.length > 0) ? ROWS_FOUND : 0;
};

export default command;
