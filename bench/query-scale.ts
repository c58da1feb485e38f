// Runs queries over one and over ten copies of the protocols' build, and prints the CPU time of each.
import type { Build, Project } from "../src/project/project";
import { compiledProject } from "../test/query/support";

const { loadCodebase, runQuery } = require("../dist/query/run");
const { compileQuery } = require("../dist/query/language/compile");

const [root, ...queries] = process.argv.slice(2);

/** Each copy has a folder and a build of its own, as separate packages have. */
function copies(project: Project, count: number): Project {
  const original = (name: string) => name.slice(name.indexOf("/") + 1);
  const moved = (name: string, source: string) => `${name.split("/")[0]}/${source}`;
  return {
    ...project,
    async artifactNames() {
      const names = await project.artifactNames();
      return Array.from({ length: count }, (_, copy) =>
        names.map((name) => `copy${copy}/${name}`),
      ).flat();
    },
    async readArtifact(name) {
      const artifact = await project.readArtifact(original(name));
      return { ...artifact, sourceName: moved(name, artifact.sourceName) };
    },
    async readBuild(name) {
      const build: any = await project.readBuild(original(name));
      const move = (bySource: object) =>
        Object.fromEntries(
          Object.entries(bySource).map(([source, each]) => [moved(name, source), each]),
        );
      const output = {
        sources: move(build.output.sources),
        contracts: move(build.output.contracts),
      };
      return { ...build, input: { sources: move(build.input.sources) }, output } as Build;
    },
  };
}

async function measure(count: number) {
  const start = process.cpuUsage();
  const codebase = await loadCodebase(copies(compiledProject(root), count), true);
  const rows = queries.flatMap((text) => runQuery(compileQuery({ file: "query", text }), codebase));
  const { user, system } = process.cpuUsage(start);
  return { cpu: user + system, rows: rows.length };
}

async function main() {
  // The first runs warm up, which would flatter the ratio.
  for (let round = 0; round < 2; round++) await measure(1);
  console.log(JSON.stringify({ one: await measure(1), ten: await measure(10) }));
}

void main();
