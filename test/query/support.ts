import fs from "node:fs";
import path from "node:path";

import { Artifacts } from "hardhat/internal/artifacts";

import type { Project } from "../../src/project/project";
import { compileQuery } from "../../src/query/language/compile";
import { type Codebase, loadCodebase, runQuery } from "../../src/query/run";

/** A compiled Hardhat 2 project, read without starting Hardhat. */
export function compiledProject(root: string): Project {
  const artifacts = new Artifacts(path.join(root, "artifacts"));
  return {
    root,
    artifactNames() {
      artifacts.clearCache();
      return artifacts.getAllFullyQualifiedNames();
    },
    readArtifact: (name: string) => artifacts.readArtifact(name),
    readBuild: (name: string) => artifacts.getBuildInfo(name),
  } as unknown as Project;
}

/** The rows of a query, each as the names of its cells with spaces between. "?" is an unknown location. */
export function namesFound(codebase: Codebase, text: string, seconds?: number): string[] {
  return runQuery(compileQuery({ file: "query", text }), codebase, seconds).map(({ cells }) =>
    cells.map((cell) => (typeof cell === "object" ? cell.name || "?" : String(cell))).join(" "),
  );
}

/** The number of the first line of a file that holds a text. */
export function lineOf(file: string, text: string): number {
  return (
    fs
      .readFileSync(file, "utf8")
      .split("\n")
      .findIndex((line) => line.includes(text)) + 1
  );
}

/** The contracts of a copy of the query fixture, once that has been compiled. */
export function useCodebase(root: string): () => Codebase {
  let codebase: Codebase;
  before(async () => (codebase = await loadCodebase(compiledProject(root), false)));
  return () => codebase;
}

/** One source, compiled in memory by a solc of npm, as a project. */
export function projectFrom(solcPackage: string, content: string): Project {
  const solc = require(solcPackage);
  const outputs = ["storageLayout", "evm.methodIdentifiers"];
  const input = {
    language: "Solidity",
    sources: { "Source.sol": { content } },
    settings: { outputSelection: { "*": { "*": outputs, "": ["ast"] } } },
  };
  const output = JSON.parse(solc.compile(JSON.stringify(input)));
  const error = output.errors?.find(({ severity }: any) => severity === "error");
  if (error) throw new Error(error.formattedMessage);
  return {
    root: __dirname,
    artifactNames: async () => Object.keys(output.contracts["Source.sol"]),
    readArtifact: async (contractName: string) => ({
      contractName,
      sourceName: "Source.sol",
      deployedBytecode: "0x",
    }),
    readBuild: async () => ({ solcVersion: solc.version(), input, output }),
  } as unknown as Project;
}
