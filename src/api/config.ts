import { PCL_TEST_GAS, PRODUCTION_GAS } from "../engine/assertion/gas-limits";
import { type CredibleConfig, type CredibleUserConfig, MODES, TARGETS } from "../project/config";
import { EDITIONS } from "../project/library/edition";
import { checkOptions } from "../registration/check-options";
import {
  BOOLEAN,
  checkFields,
  type Field,
  GAS_LIMIT,
  LIST,
  oneOf,
  TEXT,
} from "../registration/fields";

const FIELDS: Readonly<Record<keyof CredibleUserConfig, Field>> = {
  mode: oneOf(MODES),
  strict: BOOLEAN,
  gasLimit: GAS_LIMIT,
  assertions: LIST,
  verbose: BOOLEAN,
  summary: BOOLEAN,
  summaryFile: TEXT,
  compilerSettings: oneOf(["hardhat", "foundry"]),
  target: oneOf(TARGETS),
  manifest: TEXT,
  library: oneOf(EDITIONS),
};

/** Checks the `credible` key of a Hardhat config, and fills in the defaults. */
export function resolveConfig(given: CredibleUserConfig = {}): CredibleConfig {
  checkFields("credible", given, FIELDS);
  const { mode = "revert", target, strict = target !== undefined, assertions = [] } = given;
  const { gasLimit = Number(target === undefined ? PCL_TEST_GAS : PRODUCTION_GAS) } = given;
  assertions.forEach((options, at) => checkOptions(`credible.assertions[${at}]`, options));
  const { library = 1, summary = true, compilerSettings, summaryFile, manifest } = given;
  const verbose = given.verbose === true || /^(1|true)$/i.test(process.env.CREDIBLE_VERBOSE ?? "");
  return {
    mode,
    target,
    strict,
    gasLimit,
    assertions,
    manifest,
    verbose,
    summary,
    summaryFile,
    compilerSettings,
    library,
  };
}
