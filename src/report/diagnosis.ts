import path from "node:path";
import { fileURLToPath } from "node:url";

import { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import type { Run } from "../engine/judge";
import type { Project } from "../project/project";
import { readTextFile } from "../project/text-file";
import { buildDetailsOf } from "./build-info";
import type { KnownContract } from "./catalog";
import { hintFor } from "./hints";
import type { Names } from "./names";
import { replay } from "./replay";
import { excerpt, locationOf, type SourceLocation, type Span, spansOf } from "./source-map";

/** What can be found out about a failed run beyond its reason. */
export interface Diagnosis {
  /** In the assertion's own code. */
  readonly location?: SourceLocation;
  /** When the failure is inside credible-std, which `location` called. */
  readonly inside?: SourceLocation;
  readonly hint?: string;
  /** Of a property: the terms of the failing part, and the transactions that it rests on. */
  readonly values?: readonly string[];
  readonly earlier?: readonly string[];
}

const OWN_CODE = path.join(__dirname, "..") + path.sep;
const spanTables = new WeakMap<KnownContract, ReadonlyMap<number, Span>>();

async function spansFor(
  { creationCode }: SolidityAssertion,
  names: Names,
  project: Project,
): Promise<ReadonlyMap<number, Span>> {
  const contract = names.catalog.identifyCreation(creationCode);
  const details = contract && (await buildDetailsOf(project, contract));
  if (!contract || !details) return new Map();
  if (!spanTables.has(contract))
    spanTables.set(contract, spansOf(details, contract.artifact.deployedBytecode));
  return spanTables.get(contract)!;
}

/** The innermost frame of a JavaScript stack that is the user's own code. */
async function thrownAt(frames: string, { root }: Project): Promise<SourceLocation | undefined> {
  for (const [, place = "", line] of frames.matchAll(
    /^\s+at (?:async )?(?:[^(\n]* \()?(.+):(\d+):\d+\)?$/gm,
  )) {
    const file = place.startsWith("file:") ? fileURLToPath(place) : place;
    if (
      !path.isAbsolute(file) ||
      file.startsWith(OWN_CODE) ||
      file.split(path.sep).includes("node_modules")
    )
      continue;
    const text = await readTextFile(file).catch(() => "");
    const source = text.split("\n")[Number(line) - 1];
    return {
      file: path.relative(root, file),
      line: Number(line),
      source: source && excerpt(source),
    };
  }
  return undefined;
}

async function investigate(run: Run, names: Names, project: Project): Promise<Diagnosis> {
  const { assertion } = run.registration;
  if (run.evidence) return run.evidence;
  if (!(assertion instanceof SolidityAssertion))
    return "frames" in run ? { location: await thrownAt(String(run.frames), project) } : {};
  const replayed = await replay(run, await spansFor(assertion, names, project));
  const [location, inside] = [replayed.caller, replayed.span].flatMap((span) =>
    span ? [locationOf(span)] : [],
  );
  return { location, inside, hint: await hintFor(run, assertion, replayed, names) };
}

/** Never rejects: a report that cannot say more must not hide the violation. */
export async function diagnose(run: Run, names: Names, project: Project): Promise<Diagnosis> {
  // No one line is to blame for too much gas, and such a run takes long to repeat.
  if (run.outcome !== "failed") return {};
  return investigate(run, names, project).catch(() => ({}));
}
