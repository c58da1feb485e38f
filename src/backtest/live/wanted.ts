import fs from "node:fs";
import path from "node:path";

import type { Address, Hex } from "../../chain/hex";
import type { TaskContext } from "../../project/context";
import { DEFAULT_MANIFEST, readManifest } from "../../registration/manifest/read";
import { assertionId, resolveEntry } from "../../registration/manifest/resolve";

/** What a manifest wants for one adopter: the names of its assertions, by id. */
export interface Wanted {
  readonly file: string;
  readonly names: ReadonlyMap<Hex, string>;
}

/** Nothing if no manifest is named and the project has none in the usual place. */
export async function wantedFor(
  adopter: Address,
  named: string | undefined,
  { project, config }: TaskContext,
): Promise<Wanted | undefined> {
  const chosen = named ?? config.manifest;
  if (chosen === undefined && !fs.existsSync(path.join(project.root, DEFAULT_MANIFEST)))
    return undefined;
  const file = chosen ?? DEFAULT_MANIFEST;
  const names = new Map<Hex, string>();
  for (const entry of (await readManifest(file, project.root)).entries) {
    if (entry.adopter !== adopter) continue;
    const { source } = await resolveEntry(entry, project);
    names.set(assertionId(source.creationCode), source.name);
  }
  return { file, names };
}
