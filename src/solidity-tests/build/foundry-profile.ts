import fs from "node:fs";
import path from "node:path";

import { parse, TomlError } from "smol-toml";
import { z } from "zod";

import { CredibleError } from "../../errors";
import { readTextFile, readTextFileSync } from "../../project/text-file";
import { warnOnce } from "../../report/console";

/** A URL, or a table that has it under one of these keys. */
const ENDPOINT = z.union([
  z.string(),
  z.object({ endpoint: z.string() }).transform(({ endpoint }) => endpoint),
  z.object({ url: z.string() }).transform(({ url }) => url),
  z.object({ endpoints: z.array(z.string()).min(1) }).transform(({ endpoints }) => endpoints[0]!),
]);

const PROFILE = z.object({
  test: z.string().optional(),
  libs: z.array(z.string()).default(["lib"]),
  remappings: z.array(z.string()).default([]),
  evm_version: z.string().optional(),
  optimizer: z.boolean().optional(),
  optimizer_runs: z.number().optional(),
  optimizer_details: z.record(z.string(), z.unknown()).optional(),
  via_ir: z.boolean().optional(),
  solc: z.string().optional(),
  bytecode_hash: z.string().optional(),
  cbor_metadata: z.boolean().optional(),
  use_literal_content: z.boolean().optional(),
  revert_strings: z.string().optional(),
  rpc_endpoints: z.record(z.string(), ENDPOINT).default({}),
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

/** Foundry takes `via-ir` and `viaIR` for `via_ir`, and `solc_version` for `solc`. */
function keysOf(table: Table = {}): Table {
  const snake = (key: string): string => key.replace(/-|(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase();
  const entries = Object.entries(table).map(([key, value]) => [snake(key), value] as const);
  const { solc_version: solc, ...others } = Object.fromEntries(entries);
  return solc === undefined ? others : { solc, ...others };
}

/** Foundry ignores the letter case of a profile's name. */
function tableAt(table: Table | undefined, name: string): Table | undefined {
  const [, value] =
    Object.entries(table ?? {}).find(([key]) => key.toLowerCase() === name.toLowerCase()) ?? [];
  return typeof value === "object" && value !== null ? (value as Table) : undefined;
}

function parseDocument(file: string, text: string): Table {
  try {
    return parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new CredibleError(`${file}:${error.line}: ${error.message.split("\n")[0]}`);
  }
}

/** A profile on top of the default one. */
function parseProfile(file: string, text: string, name: string): FoundryProfile {
  const document = parseDocument(file, text);
  const profiles = tableAt(document, "profile");
  const [base, chosen] = [tableAt(profiles, "default"), tableAt(profiles, name)];
  if (chosen === undefined && name.toLowerCase() !== "default") {
    warnOnce(
      `foundry.toml has no profile "${name}", so the default one is used. Check FOUNDRY_PROFILE.`,
    );
  }
  const merged = (key: string): Table => ({
    ...tableAt(document, key),
    ...tableAt(base, key),
    ...tableAt(chosen, key),
  });
  const stated = {
    ...keysOf(base),
    ...keysOf(chosen),
    fuzz: merged("fuzz"),
    rpc_endpoints: merged("rpc_endpoints"),
  };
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

/** A profile of a folder's foundry.toml; defaults if there is no file. */
export async function readProfile(folder: string, name = "default"): Promise<FoundryProfile> {
  const file = path.join(folder, "foundry.toml");
  if (!fs.existsSync(file)) return { ...PROFILE.parse({}), ignoredKeys: [] };
  return parseProfile(file, await readTextFile(file), name);
}

function activeName(): string {
  return process.env.FOUNDRY_PROFILE || "default";
}

/** The profile that `FOUNDRY_PROFILE` selects. */
export function readActiveProfile(root: string): Promise<FoundryProfile> {
  return readProfile(root, activeName());
}

/** For Hardhat 2, which resolves its config without waiting. Nothing if there is no file. */
export function readActiveProfileSync(root: string): FoundryProfile | undefined {
  const file = path.join(root, "foundry.toml");
  return fs.existsSync(file) ? parseProfile(file, readTextFileSync(file), activeName()) : undefined;
}
