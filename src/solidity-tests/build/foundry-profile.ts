import fs from "node:fs";
import path from "node:path";

import { parse, TomlError } from "smol-toml";
import { z } from "zod";

import { CredibleError } from "../../errors";
import { readTextFile } from "../../project/text-file";
import { warnOnce } from "../../report/console";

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

/** They change the world that a test starts in, and we do not follow them. */
const IGNORED_KEYS =
  /^(sender|tx_origin|initial_balance|chain(_id)?|gas_price|isolate|eth_rpc_url|block_(number|timestamp|base_fee_per_gas|coinbase|prevrandao))$/;

/** What we read of foundry.toml. The compiler's settings are absent only when the file is. */
export interface FoundryProfile extends z.infer<typeof PROFILE> {
  readonly ignoredKeys: readonly string[];
}

type Table = Record<string, unknown>;

/** Foundry takes `via-ir` and `viaIR` for `via_ir`. */
function inSnakeCase(table: Table): Table {
  const snake = (key: string): string => key.replace(/-|(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase();
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [snake(key), value]));
}

/** Foundry ignores the letter case of a profile's name. */
function tableAt(table: Table | undefined, name: string): Table | undefined {
  const [, value] =
    Object.entries(table ?? {}).find(([key]) => key.toLowerCase() === name.toLowerCase()) ?? [];
  return typeof value === "object" && value !== null ? (value as Table) : undefined;
}

async function readDocument(file: string): Promise<Table> {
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
  if (!fs.existsSync(file)) return { ...PROFILE.parse({}), ignoredKeys: [] };
  const document = await readDocument(file);
  const profiles = tableAt(document, "profile");
  const [base, chosen] = [tableAt(profiles, "default"), tableAt(profiles, name)];
  if (chosen === undefined && name.toLowerCase() !== "default") {
    warnOnce(
      `foundry.toml has no profile "${name}", so the default one is used. Check FOUNDRY_PROFILE.`,
    );
  }
  const fuzz = {
    ...tableAt(document, "fuzz"),
    ...tableAt(base, "fuzz"),
    ...tableAt(chosen, "fuzz"),
  };
  const stated = { ...inSnakeCase(base ?? {}), ...inSnakeCase(chosen ?? {}), fuzz };
  const { data, error } = PROFILE.safeParse(stated);
  if (error) {
    const problems = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
    throw new CredibleError(`${file}, profile ${name}: ${problems.join("; ")}.`);
  }
  return {
    // forge's defaults. To state a number of runs turns its optimizer on.
    optimizer: (data.optimizer_runs ?? 0) > 0,
    optimizer_runs: 200,
    via_ir: false,
    ...data,
    ignoredKeys: Object.keys(stated).filter((key) => IGNORED_KEYS.test(key)),
  };
}

/** The profile that `FOUNDRY_PROFILE` selects. */
export function readActiveProfile(root: string): Promise<FoundryProfile> {
  return readProfile(root, process.env.FOUNDRY_PROFILE || undefined);
}
