import fs from "node:fs";
import path from "node:path";

import semver from "semver";

import { CredibleError } from "../errors";
import type { Artifact, Build, Project } from "../project/project";
import {
  Compilation,
  type Contract,
  plainSourceName,
  type SolcInput,
  type SolcOutput,
} from "./compilation";
import { closure } from "./closure";
import { getOrAdd } from "./memo";

const OLDEST_SOLC = "0.8.0";

export interface SkippedSource {
  readonly file: string;
  readonly solcVersion: string;
}

export interface LoadedContracts {
  readonly contracts: readonly Contract[];
  /** The sources that too old a compiler built. */
  readonly skipped: readonly SkippedSource[];
}

export function skippedWarning({ file, solcVersion }: SkippedSource): string {
  return `${file} was skipped: solc ${solcVersion} compiled it, and the analysis needs ${OLDEST_SOLC} or later.`;
}

/** Whether a source's name is its path from the project's root. */
export function isUnderRoot({ root }: Project, file: string): boolean {
  return !file.split("/").includes("node_modules") && fs.existsSync(path.join(root, file));
}

/** Whether a source is the project's, and not a package's. Foundry keeps its packages in `lib`. */
export function isOwnSource(project: Project, file: string): boolean {
  const isFoundryPackage = file.startsWith("lib/") && isUnderRoot(project, "foundry.toml");
  return isUnderRoot(project, file) && !isFoundryPackage;
}

/** One build, read once for all the artifacts that it accounts for. */
class LoadedBuild {
  readonly solcVersion: string;
  /** By `source:Contract`. Empty when the compiler is too old. */
  readonly contracts = new Map<string, Contract>();
  /** The files whose artifacts it accounts for. */
  readonly used = new Set<string>();
  private readonly code = new Map<string, string>();
  private readonly imports = new Map<string, string[]>();
  private readonly outdated: ReadonlySet<string>;

  constructor(project: Project, build: Build) {
    const [input, output] = [build.input as SolcInput, build.output as SolcOutput];
    this.solcVersion = build.solcVersion;
    for (const [source, compiled] of Object.entries(output.contracts ?? {})) {
      for (const [name, contract] of Object.entries(compiled ?? {})) {
        const code = contract?.evm?.deployedBytecode?.object ?? "";
        this.code.set(`${plainSourceName(source)}:${name}`, `0x${code}`);
      }
    }
    this.outdated = this.findOutdated(project, input, output);
    if (this.isTooOld) return;
    for (const contract of new Compilation(build).contracts.values())
      this.contracts.set(`${contract.file}:${contract.definition.name}`, contract);
  }

  get isTooOld(): boolean {
    return semver.lt(semver.coerce(this.solcVersion)!, OLDEST_SOLC);
  }

  accountsFor({ sourceName, contractName, deployedBytecode }: Artifact): boolean {
    const file = plainSourceName(sourceName);
    return (
      !this.outdated.has(file) && this.code.get(`${file}:${contractName}`) === deployedBytecode
    );
  }

  /** The contracts of the files that `used` import, directly or not. */
  imported(): [string, Contract][] {
    const files = closure(this.used, (file) => this.imports.get(file) ?? []);
    return [...this.contracts].filter(([, { file }]) => files.has(file));
  }

  /** Hardhat keeps a build for its unchanged files, after others in it were compiled again. */
  private findOutdated(project: Project, input: SolcInput, output: SolcOutput): Set<string> {
    const importers = new Map<string, string[]>();
    const changed: string[] = [];
    for (const [source, { ast }] of Object.entries(output.sources)) {
      const file = plainSourceName(source);
      const text = isUnderRoot(project, file) && fs.readFileSync(path.join(project.root, file));
      if (text && text.toString() !== input.sources[source]?.content) changed.push(file);
      for (const node of ast?.nodes ?? []) {
        if (node.nodeType !== "ImportDirective") continue;
        const imported = plainSourceName(node.absolutePath);
        getOrAdd(this.imports, file, () => []).push(imported);
        getOrAdd(importers, imported, () => []).push(file);
      }
    }
    return closure(changed, (file) => importers.get(file) ?? []);
  }
}

function notInBuild(name: string): CredibleError {
  return new CredibleError(
    `The build info of ${name} is missing, or holds no AST. Run "npx hardhat compile --force", ` +
      'and leave "ast" in the compiler\'s outputSelection.',
  );
}

/** The contracts of these artifacts. With `withImports`, also those that only their builds hold. */
export async function loadContracts(
  project: Project,
  names: readonly string[],
  withImports = false,
): Promise<LoadedContracts> {
  const builds: LoadedBuild[] = [];
  const contracts = new Map<string, Contract>();
  const skipped = new Map<string, SkippedSource>();
  for (const name of names) {
    const artifact = await project.readArtifact(name);
    const file = plainSourceName(artifact.sourceName);
    // Vyper's plugin writes artifacts too.
    if (!file.endsWith(".sol")) continue;
    let build = builds.findLast((each) => each.accountsFor(artifact));
    if (build === undefined) {
      const read = await project.readBuild(name);
      if (read === undefined) throw notInBuild(name);
      builds.push((build = new LoadedBuild(project, read)));
    }
    build.used.add(file);
    const key = `${file}:${artifact.contractName}`;
    const contract = build.contracts.get(key);
    if (build.isTooOld) skipped.set(file, { file, solcVersion: build.solcVersion });
    else if (contract) contracts.set(key, contract);
    else throw notInBuild(name);
  }
  // Hardhat 3 writes no artifacts for a file that is only imported.
  for (const [key, contract] of withImports ? builds.flatMap((each) => each.imported()) : [])
    if (!contracts.has(key)) contracts.set(key, contract);
  return { contracts: [...contracts.values()], skipped: [...skipped.values()] };
}
