import type { Address, Hex } from "../../chain/hex";
import type { SolidityOptions } from "../../project/options";
import type { Project } from "../../project/project";
import { catalogOf } from "../../report/catalog";
import type { PublishedAssertion } from "./windows";

export function notCheckedWarning(id: Hex): string {
  return (
    `The live assertion ${id} is not checked: the chain holds no code that hashes to its id. ` +
    "Phylax's own service has it; `pcl download` fetches the source."
  );
}

/** The name of the project's contract that has this creation code, or else the start of the id. */
export async function nameOf(
  { id, creationCode }: PublishedAssertion,
  project: Project,
): Promise<string> {
  const known = creationCode && (await catalogOf(project)).identifyCreation(creationCode);
  return known ? known.name : id.slice(0, 10);
}

/** Options that register the published bytes as they are; nothing when the chain lacks them. */
export async function optionsOf(
  published: PublishedAssertion,
  adopter: Address,
  project: Project,
): Promise<SolidityOptions | undefined> {
  const { creationCode } = published;
  return creationCode === undefined
    ? undefined
    : { adopter, assertion: creationCode, label: await nameOf(published, project) };
}
