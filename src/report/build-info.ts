import type { Project } from "../project/project";
import type { KnownContract } from "./catalog";
import { type AstNode, withNamespaces } from "./namespaces";
import type { StorageLayout } from "./storage-layout";

export interface SourceFile {
  readonly name: string;
  /** A source map counts bytes. */
  readonly content: Buffer;
}

/** What reports need of a compilation, which as a whole can take hundreds of megabytes. */
export interface BuildDetails {
  readonly layout?: StorageLayout;
  readonly sourceMap: string;
  /** By solc's id. The code that solc generates itself is not among them. */
  readonly files: ReadonlyMap<number, SourceFile>;
}

interface SolcInput {
  readonly sources: Record<string, { content?: string } | undefined>;
}

interface SolcOutput {
  readonly sources: Record<string, { id: number; ast?: AstNode }>;
  readonly contracts: Record<
    string,
    Record<
      string,
      {
        storageLayout?: StorageLayout;
        evm?: { deployedBytecode?: { object?: string; sourceMap?: string } };
      }
    >
  >;
}

async function read(
  project: Project,
  { fullName, artifact }: KnownContract,
): Promise<BuildDetails | undefined> {
  const build = await project.readBuild(fullName);
  if (build === undefined) return undefined;
  const [input, output] = [build.input as SolcInput, build.output as SolcOutput];
  // Hardhat 3 puts a prefix before the names of the project's own files.
  const contract = [artifact.sourceName, ...Object.keys(output.contracts)]
    .map((source) => output.contracts[source]?.[artifact.contractName])
    .find((each) => `0x${each?.evm?.deployedBytecode?.object}` === artifact.deployedBytecode);
  if (contract === undefined) return undefined;
  const sourceMap = contract.evm?.deployedBytecode?.sourceMap ?? "";
  const used = new Set(sourceMap.split(";").map((entry) => entry.split(":")[2]));
  const files = new Map<number, SourceFile>();
  for (const [name, { id }] of Object.entries(output.sources)) {
    const content = input.sources[name]?.content;
    if (content !== undefined && used.has(String(id)))
      files.set(id, { name: name.replace(/^project\//, ""), content: Buffer.from(content) });
  }
  const units = Object.values(output.sources).flatMap(({ ast }) => ast ?? []);
  const layout =
    contract.storageLayout && withNamespaces(contract.storageLayout, artifact.contractName, units);
  return { layout, sourceMap, files };
}

const cache = new WeakMap<KnownContract, Promise<BuildDetails | undefined>>();

/** Nothing when the build is gone, unreadable or of other code: a report then only says less. */
export function buildDetailsOf(
  project: Project,
  contract: KnownContract,
): Promise<BuildDetails | undefined> {
  if (!cache.has(contract))
    cache.set(
      contract,
      read(project, contract).catch(() => undefined),
    );
  return cache.get(contract)!;
}
