import { type CredibleConfig, type CredibleUserConfig, MODES } from "../project/config";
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
};

/** Checks the `credible` key of a Hardhat config, and fills in the defaults. */
export function resolveConfig(given: CredibleUserConfig = {}): CredibleConfig {
  checkFields("credible", given, FIELDS);
  const { mode = "revert", strict = false, gasLimit = 300_000, assertions = [] } = given;
  assertions.forEach((options, at) => checkOptions(`credible.assertions[${at}]`, options));
  const { summary = true, summaryFile } = given;
  const verbose = given.verbose === true || /^(1|true)$/i.test(process.env.CREDIBLE_VERBOSE ?? "");
  return { mode, strict, gasLimit, assertions, verbose, summary, summaryFile };
}
