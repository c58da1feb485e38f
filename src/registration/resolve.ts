import type { Rules } from "../chain/rules";
import type { Registration } from "../engine/registration";
import { CredibleError } from "../errors";
import type { CredibleConfig } from "../project/config";
import type { RegisterOptions } from "../project/options";
import type { Project } from "../project/project";
import { abiOf, resolveAddress } from "./address";
import { buildCheck } from "./check/build";
import { checkOptions } from "./check-options";
import { assertionWarnings, attach, buildAssertion, targetProblem } from "./solidity";
import { resolveSource } from "./source";

export interface Setting {
  readonly project: Project;
  readonly config: CredibleConfig;
  readonly rules: Rules;
}

export interface Resolved {
  readonly registration: Registration;
  /** To be shown to the user. */
  readonly warnings: readonly string[];
}

/** Turns what a user wrote into a registration, or throws an error that says what is wrong with it. */
export async function resolveRegistration(
  options: RegisterOptions,
  { project, config, rules }: Setting,
): Promise<Resolved> {
  checkOptions("options", options);
  const adopter = await resolveAddress("The adopter", options.adopter);
  if ("property" in options) {
    // Loaded on use, with its parser.
    const { buildProperty } = await import("./property/build");
    const { registration, warnings } = await buildProperty(options, adopter, project);
    return { registration: { ...registration, gasLimit: BigInt(config.gasLimit) }, warnings };
  }
  if (!("assertion" in options)) {
    const check = await buildCheck(options, adopter, project);
    return { registration: { ...check, gasLimit: BigInt(config.gasLimit) }, warnings: [] };
  }
  const assertion = await buildAssertion(
    await resolveSource(options.assertion, options.args, project, adopter),
    rules,
  );
  const refusal = targetProblem(assertion, config.target);
  if (refusal !== undefined) throw new CredibleError(refusal);
  const registration: Registration = {
    ...attach(assertion, adopter, options.fn),
    label: options.label ?? assertion.name,
    adopterAbi: abiOf(options.adopter),
    gasLimit: BigInt(options.gasLimit ?? config.gasLimit),
  };
  return { registration, warnings: assertionWarnings(assertion) };
}
