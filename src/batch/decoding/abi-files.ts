import fs from "node:fs/promises";
import path from "node:path";

import { ErrorFragment, type Fragment } from "ethers";

import { CredibleError, messageOf } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { counted, printable } from "../../report/text";
import { Field } from "../input/field";
import { MAX_ABI_FILES } from "../input/limits";
import { toFragment } from "../input/signature";

/** Folders that are large, and hold no ABI that the user means. */
const SKIPPED = /^(\.|node_modules$|build-info$)/;

const OTHER_KINDS = ["event", "constructor", "fallback", "receive"];

export interface Abis {
  /** Functions and errors. */
  readonly fragments: Fragment[];
  readonly warnings: string[];
}

/** Reads a list of paths, or paths with commas between them. Each is an ABI file or a folder. */
export async function readAbiFiles(paths?: Field): Promise<Abis> {
  const abis: Abis = { fragments: [], warnings: [] };
  const seen = new Set<string>();
  const add = (entries: readonly unknown[], file: string): void => {
    const fresh = entries.filter((entry) => seen.size < seen.add(JSON.stringify(entry)).size);
    const parsed = fresh.map(fragmentsOf);
    abis.fragments.push(...parsed.flatMap((fragments) => fragments ?? []));
    const unread = parsed.filter((fragments) => !fragments).length;
    if (unread > 0) {
      abis.warnings.push(`${printable(file)}: ${counted(unread, "signature")} could not be read.`);
    }
  };

  for (const name of paths ? await namesIn(paths) : []) {
    if (!(await statOf(name))?.isDirectory()) {
      add((await entriesIn(name)) ?? refuse(name, "this holds no ABI"), name);
      continue;
    }
    let found = false;
    for (const file of await filesUnder(name)) {
      const entries = await entriesIn(file).catch((error) => {
        if (!(error instanceof CredibleError)) throw error;
        abis.warnings.push(printable(error.message));
      });
      if (entries) add(entries, file);
      found ||= Boolean(entries);
    }
    if (!found) refuse(name, "no .json or .abi file in this folder holds an ABI");
  }
  return abis;
}

function refuse(name: string, fault: string): never {
  throw new CredibleError(
    `${printable(name)}: ${fault}. An ABI is a JSON list, or an artifact with the key "abi".`,
  );
}

function statOf(name: string): Promise<{ isDirectory(): boolean } | undefined> {
  return fs.stat(name).catch(() => undefined);
}

async function namesIn(paths: Field): Promise<string[]> {
  if (paths.content.kind === "list") return paths.list().map((item) => item.text("a path"));
  const text = paths.text("a path");
  if (await statOf(text)) return [text];
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) paths.fail("give files or folders, with commas between them.");
  return names;
}

async function filesUnder(root: string): Promise<string[]> {
  const [folders, files] = [[root], [] as string[]];
  for (const folder of folders) {
    const entries = await fs.readdir(folder, { withFileTypes: true }).catch((cause) => {
      throw new CredibleError(printable(`Cannot read ${folder}: ${messageOf(cause)}`), { cause });
    });
    for (const entry of entries.filter(({ name }) => !SKIPPED.test(name))) {
      if (entry.isDirectory()) folders.push(path.join(folder, entry.name));
      else if (/\.(json|abi)$/i.test(entry.name)) files.push(path.join(folder, entry.name));
    }
    if (files.length + folders.length > MAX_ABI_FILES) {
      throw new CredibleError(
        `${root} holds more than ${MAX_ABI_FILES} JSON files and folders. Name a smaller folder.`,
      );
    }
  }
  return files.sort();
}

/** The ABI in a bare list, an artifact, solc's metadata or a block explorer's answer. */
async function entriesIn(file: string): Promise<unknown[] | undefined> {
  const text = await readTextFile(file);
  try {
    const json = JSON.parse(text) as {
      abi?: unknown;
      output?: { abi?: unknown };
      result?: unknown;
    };
    const inner = Array.isArray(json) ? json : (json?.abi ?? json?.output?.abi ?? json?.result);
    const abi: unknown = typeof inner === "string" && inner[0] === "[" ? JSON.parse(inner) : inner;
    // JSON that is nested too deeply to be written out again is refused here.
    JSON.stringify(abi);
    return Array.isArray(abi) && abi.every((entry) => kindOf(entry)) ? abi : undefined;
  } catch (error) {
    const reason = printable(messageOf(error).slice(0, 200));
    throw new CredibleError(`${file}: this is not JSON: ${reason}. Correct it, or leave it out.`);
  }
}

/** Such as "function" or "event". In old ABIs a function states no type. */
function kindOf(entry: unknown): string | undefined {
  if (typeof entry === "string") {
    const keyword = /^\s*(\w*)/.exec(entry)?.[1] ?? "";
    if (["error", ...OTHER_KINDS].includes(keyword)) return keyword;
    return entry.includes("(") ? "function" : undefined;
  }
  const { type, inputs } = (entry ?? {}) as { type?: unknown; inputs?: unknown };
  return typeof type === "string" ? type : Array.isArray(inputs) ? "function" : undefined;
}

/** None for an entry that names neither a call nor a revert, and nothing for one that is faulty. */
function fragmentsOf(entry: unknown): Fragment[] | undefined {
  const kind = kindOf(entry);
  if (kind !== "function" && kind !== "error")
    return OTHER_KINDS.includes(kind ?? "") ? [] : undefined;
  // An error is parsed as a function, to hold its types to the same limits.
  const source =
    typeof entry === "string"
      ? entry.trim().replace(/^error\b/, "function")
      : { ...(entry as object), type: "function", stateMutability: "nonpayable" };
  try {
    const fragment = toFragment(source, Field.of(undefined, { source: "", path: "" }), "");
    const { name, inputs } = fragment;
    return [kind === "error" ? ErrorFragment.from({ type: kind, name, inputs }) : fragment];
  } catch {
    return undefined;
  }
}
