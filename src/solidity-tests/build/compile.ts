import path from "node:path";

import type { Edition } from "../../project/library/edition";
import type { Compiler, Project } from "../../project/project";
import { BuildCache } from "./build-cache";
import { chooseCompiler } from "./choose-compiler";
import type { Contract, TestBuild } from "./contract";
import { configWarnings } from "./config-warnings";
import type { FoundryProfile } from "./foundry-profile";
import { readRemappings } from "./remappings";
import { runSolc } from "./solc";
import { digestOf, type Source, SourceGraph } from "./source-graph";

/** The test files that share a compiler and its settings. */
interface Job {
  readonly compiler: Compiler;
  readonly tests: Source[];
}

/** The contracts of each source that the job needs. Only what the cache lacks is compiled. */
async function runJob(
  { compiler, tests }: Job,
  graph: SourceGraph,
  cache: BuildCache,
): Promise<Map<Source, readonly Contract[]>> {
  const built = new Map<Source, readonly Contract[]>();
  const stale = new Map<Source, string>();
  for (const source of graph.closure(tests)) {
    const digest = digestOf(
      graph
        .closure([source])
        .map((part) => part.digest)
        .join(),
    );
    const cached = await cache.read(source.name, digest);
    if (cached) built.set(source, cached);
    else stale.set(source, digest);
  }
  if (stale.size === 0) return built;

  const wanted = [...stale.keys()];
  console.error(
    `Compiling ${wanted.length} of ${built.size + stale.size} files for Solidity tests`,
  );
  const compiled = await runSolc(compiler, graph.closure(wanted), wanted, graph.edition);
  for (const [source, digest] of stale) {
    const contracts = compiled.filter(({ sourceName }) => sourceName === source.name);
    built.set(source, contracts);
    await cache.write(source.name, digest, contracts);
  }
  return built;
}

/**
 * Compiles test files apart from the project's own build. Foundry projects reach one file by
 * several paths, which Hardhat refuses, and forge-std does not belong among the artifacts.
 */
export async function compileTests(
  project: Project,
  profile: FoundryProfile,
  files: readonly string[],
  edition: Edition,
): Promise<TestBuild[]> {
  const graph = new SourceGraph(
    project.root,
    await readRemappings(project.root, profile, await project.pluginRemappings()),
    edition,
  );
  const jobs = new Map<string, Job>();
  for (const file of files) {
    const test = await graph.add(file);
    const compiler = chooseCompiler(project, graph.closure([test]));
    const key = JSON.stringify([compiler.version, compiler.settings]);
    if (!jobs.has(key)) jobs.set(key, { compiler, tests: [] });
    jobs.get(key)!.tests.push(test);
  }

  const builds: TestBuild[] = [];
  for (const [key, job] of jobs) {
    const cache = new BuildCache(path.join(project.cacheDir, "credible-tests"), key);
    const built = await runJob(job, graph, cache);
    for (const test of job.tests) {
      const warnings = configWarnings(test, job.compiler, profile);
      const sources = graph.closure([test]);
      const contracts = sources.flatMap((source) => built.get(source)!);
      const texts = new Map(sources.map(({ name, content }) => [name, content]));
      builds.push({
        sourceName: test.name,
        contracts,
        texts,
        solcVersion: job.compiler.version,
        warnings,
      });
    }
  }
  return builds;
}
