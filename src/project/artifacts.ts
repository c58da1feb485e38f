import { CredibleError } from "../errors";
import type { Artifact, Project } from "./project";
import { didYouMean } from "./syntax";

const everything = new WeakMap<Project, { names: string; artifacts: Promise<Artifact[]> }>();

function bareName(name: string): string {
  return name.slice(name.lastIndexOf(":") + 1);
}

/** Finds a contract by name or by `source:Contract`. The name is compared, never used as a path. */
export async function findArtifact(project: Project, name: string): Promise<Artifact> {
  const names = await project.artifactNames();
  const [match, ...others] = names.filter((known) => known === name || bareName(known) === name);
  if (match !== undefined && others.length === 0) return project.readArtifact(match);
  if (match !== undefined) {
    throw new CredibleError(
      `Several contracts are named ${name}. Use one of: ${[match, ...others].join(", ")}.`,
    );
  }
  const start = bareName(name).slice(0, 5).toLowerCase();
  const similar = names.map(bareName).filter((known) => known.toLowerCase().startsWith(start));
  const guess =
    didYouMean(bareName(name), names.map(bareName)) ||
    (similar.length > 0 ? ` Did you mean ${similar.slice(0, 3).join(" or ")}?` : "");
  throw new CredibleError(
    `There is no artifact named ${JSON.stringify(name)}.${guess} ` +
      'Check the spelling, and that "npx hardhat compile" builds its file.',
  );
}

/** Every artifact of the project, for putting names to code. Read once while the names stay the same. */
export async function allArtifacts(project: Project): Promise<readonly Artifact[]> {
  const names = await project.artifactNames();
  let entry = everything.get(project);
  if (entry?.names !== names.join()) {
    const readAll = async (): Promise<Artifact[]> => {
      const artifacts: Artifact[] = [];
      for (const name of names) artifacts.push(await project.readArtifact(name));
      return artifacts;
    };
    everything.set(project, (entry = { names: names.join(), artifacts: readAll() }));
    // A compile in another process can take a file away for a moment, so a failure is not kept.
    entry.artifacts.catch(() => everything.delete(project));
  }
  return entry.artifacts;
}
