import semver from "semver";

import { CredibleError } from "../../errors";
import { type FoundryProfile, readActiveProfileSync } from "./foundry-profile";

/** One compiler of a resolved Hardhat config. */
export interface CompilerConfig {
  readonly version: string;
  readonly settings?: unknown;
  /** On Hardhat 3: the compiler's own file. */
  readonly path?: string;
}

/** Newest first, each with the first solc that forge gives it to. */
const EVM_VERSIONS: readonly (readonly [name: string, since: string])[] = [
  ["osaka", "0.8.29"],
  ["prague", "0.8.27"],
  ["cancun", "0.8.24"],
  ["shanghai", "0.8.20"],
  ["paris", "0.8.18"],
  ["london", "0.8.7"],
  ["berlin", "0.8.5"],
  ["istanbul", "0.5.14"],
  ["petersburg", "0.5.5"],
  ["constantinople", "0.4.22"],
  ["byzantium", "0.4.21"],
];

/** Like forge, this lowers the EVM version to the newest that the compiler knows. */
function evmVersionFor(
  solc: string,
  { evm_version: name = "osaka" }: FoundryProfile,
): string | undefined {
  const at = EVM_VERSIONS.findIndex(([known]) => known === name.toLowerCase());
  if (at !== -1) return EVM_VERSIONS.slice(at).find(([, since]) => semver.gte(solc, since))?.[0];
  const names = EVM_VERSIONS.map(([known]) => known).join(", ");
  throw new CredibleError(
    `foundry.toml has evm_version = ${JSON.stringify(name)}. Use one of: ${names}.`,
  );
}

/** Nothing if no field is set, since an old solc refuses a setting that it does not know. */
function defined(fields: Record<string, unknown>): object | undefined {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** solc's settings: those that foundry.toml decides, stated or not, and the rest from Hardhat. */
function settingsOf({ version, settings }: CompilerConfig, profile: FoundryProfile): unknown {
  return defined({
    ...(settings as object),
    optimizer: defined({
      enabled: profile.optimizer,
      runs: profile.optimizer_runs,
      details: profile.optimizer_details,
    }),
    viaIR: profile.via_ir || undefined,
    evmVersion: evmVersionFor(version, profile),
    metadata: defined({
      bytecodeHash: profile.bytecode_hash,
      appendCBOR: profile.cbor_metadata,
      useLiteralContent: profile.use_literal_content,
    }),
    debug: defined({ revertStrings: profile.revert_strings }),
  });
}

function pinnedVersion({ solc: stated }: FoundryProfile): string | undefined {
  const version = stated && semver.clean(stated);
  if (version !== null) return version || undefined;
  throw new CredibleError(
    `foundry.toml has solc = ${JSON.stringify(stated)}, but Hardhat needs a version, such as ` +
      '"0.8.29". State one, or remove credible.compilerSettings from the Hardhat config.',
  );
}

/** Hardhat's compilers with the version and the settings of the active profile of foundry.toml. */
export function foundryCompilers<Config extends CompilerConfig>(
  root: string,
  compilers: readonly Config[],
): Config[] {
  const profile = readActiveProfileSync(root);
  if (profile === undefined) {
    throw new CredibleError(
      `credible.compilerSettings is "foundry", but ${root} has no foundry.toml. Add one, or remove the setting.`,
    );
  }
  const version = pinnedVersion(profile);
  const chosen =
    version === undefined
      ? compilers
      : [
          compilers.find((compiler) => compiler.version === version) ?? {
            ...compilers[0]!,
            version,
            path: undefined,
          },
        ];
  return chosen.map((compiler) => ({ ...compiler, settings: settingsOf(compiler, profile) }));
}
