import type { EveryOptions, RegisterOptions } from "../project/options";
import type { Project } from "../project/project";
import { warnOnce } from "../report/console";
import type { ReportContext } from "../report/report-context";
import { readManifest } from "./manifest/read";
import { resolveEntry } from "./manifest/resolve";

/** An assertion that the Hardhat config or a manifest puts in force. */
export interface Configured<Options = RegisterOptions | EveryOptions> {
  /** Where it was written, to begin an error with. */
  readonly place: () => string;
  readonly options: Options;
}

export async function manifestAssertions(
  file: string,
  project: Project,
): Promise<Configured<RegisterOptions>[]> {
  const { environment, entries } = await readManifest(file, project.root);
  if (entries.length === 0) warnOnce(`${file} lists no assertion, so it protects nothing.`);
  if (environment !== "production") {
    warnOnce(
      `${file} is for the environment "${environment}", where Phylax only reports a violation. Here it counts as one.`,
    );
  }
  const all: Configured<RegisterOptions>[] = [];
  for (const entry of entries)
    all.push({ place: () => entry.place(), options: (await resolveEntry(entry, project)).options });
  return all;
}

/** Those under `assertions`, and then those of `manifest`. */
export async function configuredAssertions({
  config,
  project,
}: ReportContext): Promise<Configured[]> {
  const { assertions, manifest } = config;
  return [
    ...assertions.map((options, at) => ({
      place: () => `credible.assertions[${at}] in the Hardhat config`,
      options,
    })),
    ...(manifest === undefined ? [] : await manifestAssertions(manifest, project)),
  ];
}
