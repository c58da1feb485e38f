import type { Judgement } from "../../engine/judge";
import type { TaskContext } from "../../project/context";
import type { Build, Project } from "../../project/project";
import { diagnose } from "../../report/diagnosis";
import { Names } from "../../report/names";
import type { SourceLocation } from "../../report/source-map";
import type { Contract, TestBuild } from "../build/contract";
import type { Suite } from "../suite";
import { traceOf } from "./trace";

/** As much of solc's input and output as reports read to find a line or to name a slot. */
function buildOf(contract: Contract, { texts, solcVersion }: TestBuild): Build {
  const { sourceName, contractName, deployedBytecode, sourceMap, sourceIds, storageLayout } =
    contract;
  const bySource = (entry: (name: string, id: number) => object): object =>
    Object.fromEntries(Object.entries(sourceIds).map(([name, id]) => [name, entry(name, id)]));
  const evm = { deployedBytecode: { object: deployedBytecode.slice(2), sourceMap } };
  return {
    solcVersion,
    input: { sources: bySource((name) => ({ content: texts.get(name) })) },
    output: {
      sources: bySource((_, id) => ({ id })),
      contracts: { [sourceName]: { [contractName]: { evm, storageLayout } } },
    },
  };
}

/** The project with a test file's contracts as its artifacts, which reports take their names from. */
function withArtifacts(project: Project, build: TestBuild): Project {
  const byName = new Map(
    build.contracts.map((one) => [`${one.sourceName}:${one.contractName}`, one]),
  );
  return {
    ...project,
    artifactNames: async () => [...byName.keys()],
    readArtifact: async (name) => byName.get(name)!,
    readBuild: async (name) => buildOf(byName.get(name)!, build),
  };
}

async function locate(judgement: Judgement, project: Project): Promise<SourceLocation | undefined> {
  const failed = judgement.runs.find(({ outcome }) => outcome === "failed");
  return failed && (await diagnose(failed, await Names.of(judgement, project), project)).location;
}

/** Explains a run that failed. With `traceAll`, any other run gets its trace too. */
export function diagnoser(
  { project, config }: TaskContext,
  build: TestBuild,
  traceAll: boolean,
): Suite["diagnose"] {
  const context = { project: withArtifacts(project, build), config };
  return async ({ run, status, violation }) => {
    if (!traceAll && (status === "passed" || status === "skipped")) return {};
    return {
      location: violation && (await locate(violation, context.project)),
      trace: await traceOf(run, context),
    };
  };
}
