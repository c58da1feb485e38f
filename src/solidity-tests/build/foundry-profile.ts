import fs from "node:fs";
import path from "node:path";

import { parse, TomlError } from "smol-toml";
import { z } from "zod";

import { CredibleError } from "../../errors";
import { readTextFile } from "../../project/text-file";

const PROFILE = z.object({
  test: z.string().optional(),
  libs: z.array(z.string()).default(["lib"]),
  remappings: z.array(z.string()).default([]),
  evm_version: z.string().optional(),
  optimizer: z.boolean().optional(),
  optimizer_runs: z.number().optional(),
  via_ir: z.boolean().optional(),
  fuzz: z
    .object({
      runs: z.number().int().positive().optional(),
      seed: z.union([z.string(), z.number(), z.bigint()]).optional(),
    })
    .default({}),
});

/** The keys of foundry.toml that we read. */
export type FoundryProfile = z.infer<typeof PROFILE>;

type Table = Record<string, unknown>;

function tableAt(table: Table, key: string): Table {
  const value = Object.hasOwn(table, key) ? table[key] : undefined;
  return typeof value === "object" && value !== null ? (value as Table) : {};
}

/** Foundry takes `via-ir` for `via_ir`. */
function inSnakeCase(table: Table): Table {
  return Object.fromEntries(
    Object.entries(table).map(([key, value]) => [key.replaceAll("-", "_"), value]),
  );
}

async function readDocument(file: string): Promise<Table> {
  if (!fs.existsSync(file)) return {};
  try {
    return parse(await readTextFile(file), { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new CredibleError(`${file}:${error.line}: ${error.message.split("\n")[0]}`);
  }
}

/** A profile of a folder's foundry.toml on top of its default one; defaults if there is no file. */
export async function readProfile(folder: string, name = "default"): Promise<FoundryProfile> {
  const file = path.join(folder, "foundry.toml");
  const document = await readDocument(file);
  const profiles = tableAt(document, "profile");
  const [base, chosen] = [tableAt(profiles, "default"), tableAt(profiles, name)];
  const fuzz = {
    ...tableAt(document, "fuzz"),
    ...tableAt(base, "fuzz"),
    ...tableAt(chosen, "fuzz"),
  };
  const parsed = PROFILE.safeParse({ ...inSnakeCase(base), ...inSnakeCase(chosen), fuzz });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
  throw new CredibleError(`${file}, profile ${name}: ${problems.join("; ")}.`);
}

/** The profile that `FOUNDRY_PROFILE` selects. */
export function readActiveProfile(root: string): Promise<FoundryProfile> {
  return readProfile(root, process.env.FOUNDRY_PROFILE || undefined);
}
