import fs from "node:fs";
import path from "node:path";

import { CredibleError } from "../../errors";
import type { HostRemapping } from "../../project/project";
import { readTextFile } from "../../project/text-file";
import { type FoundryProfile, readProfile } from "./foundry-profile";

/** Imports that begin with `prefix`, in files whose name begins with `context`, lie at `target`. */
export interface Remapping {
  readonly context: string;
  readonly prefix: string;
  /** An absolute path. It ends in a separator when the prefix ends in a slash. */
  readonly target: string;
}

/** A project's remappings. Each list has the one that wins first. */
export interface Remappings {
  /** From remappings.txt and foundry.toml. */
  readonly stated: readonly Remapping[];
  /** From other plugins of the host. */
  readonly fromPlugins: readonly HostRemapping[];
  /** Worked out from the library folders, as forge does, so any of them may lead nowhere. */
  readonly detected: readonly Remapping[];
}

/** How far down libraries of libraries are looked for. It also ends a loop of links. */
const MAX_NESTING = 4;

function remapping(context: string, prefix: string, target: string): Remapping {
  if (prefix.endsWith(".sol")) return { context, prefix, target };
  return { context, prefix: prefix.replace(/\/?$/, "/"), target: path.join(target, path.sep) };
}

function parseRemapping(text: string, folder: string, where: string): Remapping {
  const parts = /^(?:([^:=]*):)?([^=]+)=([^=]+)$/.exec(text)?.slice(1);
  const [context = "", prefix, target] = parts?.map((part) => part?.trim()) ?? [];
  if (prefix && target) {
    return remapping(context, prefix, path.resolve(folder, target.replaceAll("\\", "/")));
  }
  throw new CredibleError(
    `${where}: ${JSON.stringify(text)} is not a remapping. Write prefix/=folder/, one to a line.`,
  );
}

async function statedIn(folder: string, profile: FoundryProfile): Promise<Remapping[]> {
  const file = path.join(folder, "remappings.txt");
  const lines = fs.existsSync(file) ? (await readTextFile(file)).split("\n") : [];
  const listed = lines.flatMap((line, index) =>
    /^\s*(#|\/\/|$)/.test(line) ? [] : parseRemapping(line.trim(), folder, `${file}:${index + 1}`),
  );
  const toml = path.join(folder, "foundry.toml");
  return [...listed, ...profile.remappings.map((text) => parseRemapping(text, folder, toml))];
}

function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}

function librariesIn(folder: string): string[] {
  if (!isFolder(folder) || path.basename(folder) === "node_modules") return [];
  const entries = fs.readdirSync(folder).sort();
  return entries.map((entry) => path.join(folder, entry)).filter(isFolder);
}

/** A library's own faulty files must not stop a project that may not even use it. */
async function statedByLibrary(library: string): Promise<Remapping[]> {
  try {
    const stated = await statedIn(library, await readProfile(library));
    return stated.filter(({ context }) => context === "");
  } catch (error) {
    if (error instanceof CredibleError) return [];
    throw error;
  }
}

async function detect(libraries: readonly string[], nesting: number): Promise<Remapping[]> {
  if (libraries.length === 0 || nesting > MAX_NESTING) return [];
  const byName = libraries.flatMap((library) => {
    const name = path.basename(library);
    const inner = ["src", "contracts"].filter((folder) => isFolder(path.join(library, folder)));
    return [
      ...inner.map((folder) => remapping("", `${name}/${folder}`, path.join(library, folder))),
      ...[...inner, ""].map((folder) => remapping("", name, path.join(library, folder))),
    ];
  });
  const theirs = (await Promise.all(libraries.map(statedByLibrary))).flat();
  const nested = libraries.flatMap((library) => librariesIn(path.join(library, "lib")));
  return [...byName, ...theirs, ...(await detect(nested, nesting + 1))];
}

function mostSpecificFirst(a: Remapping, b: Remapping): number {
  return b.context.length - a.context.length || b.prefix.length - a.prefix.length;
}

export async function readRemappings(
  root: string,
  profile: FoundryProfile,
  plugins: readonly HostRemapping[] = [],
): Promise<Remappings> {
  const stated = (await statedIn(root, profile)).sort(mostSpecificFirst);
  const fromPlugins = plugins.toSorted(mostSpecificFirst);
  const libraries = profile.libs.flatMap((folder) => librariesIn(path.resolve(root, folder)));
  return { stated, fromPlugins, detected: await detect(libraries, 1) };
}
