import fs from "node:fs";
import path from "node:path";

import { Artifacts } from "hardhat/internal/artifacts";

import type { Project } from "../../src/project/project";
import { compileQuery } from "../../src/query/language/compile";
import { type Codebase, runQuery } from "../../src/query/run";

/** A compiled Hardhat 2 project, read without starting Hardhat. */
export function compiledProject(root: string): Project {
  const artifacts = new Artifacts(path.join(root, "artifacts"));
  return {
    root,
    artifactNames: () => artifacts.getAllFullyQualifiedNames(),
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
