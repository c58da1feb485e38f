import path from "node:path";

import { Interface, keccak256 } from "ethers";

import type { Hex } from "../../chain/hex";
import { CredibleError, messageOf } from "../../errors";
import type { SolidityOptions } from "../../project/options";
import type { Artifact, Project } from "../../project/project";
import { show } from "../fields";
import { resolveSource, type Source } from "../source";
import { coerce } from "./arguments";
import type { ManifestEntry } from "./read";

export interface ResolvedEntry {
  readonly options: SolidityOptions;
  readonly source: Source;
}

/** Phylax knows an assertion by this hash of its creation code and arguments. */
export function assertionId(creationCode: Hex): Hex {
  return keccak256(creationCode);
}

async function artifactOf({ file }: ManifestEntry, project: Project): Promise<Artifact> {
  const [, written, named] = /^(.+\.sol)(?::(\w+))?$/.exec(file) ?? [];
  if (written === undefined) {
    throw new CredibleError(
      `${show(file)} names no file. Write "path/Name.a.sol", or "path/File.sol:Contract".`,
    );
  }
  const source = path.posix.normalize(written.replaceAll("\\", "/"));
  const contract = named ?? path.posix.basename(source).replace(/(\.a)?\.sol$/, "");
  const names = await project.artifactNames();
  if (names.includes(`${source}:${contract}`)) return project.readArtifact(`${source}:${contract}`);
  const similar = names.filter(
    (name) => name.startsWith(`${source}:`) || name.endsWith(`:${contract}`),
  );
  throw new CredibleError(
    `The project builds no contract ${contract} in ${show(source)}. ` +
      (similar.length > 0
        ? `Write one of: ${similar.slice(0, 5).join(", ")}.`
        : "Give the path from the project's root, of a file that Hardhat compiles."),
  );
}

async function at<Result>(place: () => string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw new CredibleError(`${place()}: ${messageOf(cause)}`, { cause });
  }
}

/** Finds an entry's contract and encodes its arguments. An error names the line and the key. */
export async function resolveEntry(entry: ManifestEntry, project: Project): Promise<ResolvedEntry> {
  const assertion = await at(
    () => entry.place("file"),
    () => artifactOf(entry, project),
  );
  const { inputs } = new Interface(assertion.abi).deploy;
  return at(
    () => entry.place("args"),
    async () => {
      const args = entry.args.map((value, at) => (inputs[at] ? coerce(inputs[at], value) : value));
      // Without the adopter, since pcl has no "$adopter".
      const source = await resolveSource(assertion, args, project);
      return { options: { adopter: entry.adopter, assertion, args }, source };
    },
  );
}
