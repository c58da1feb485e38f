import { id, keccak256 } from "ethers";

import type { Address, Hex } from "../chain/hex";
import type { Rules } from "../chain/rules";
import { deployAssertion, DeploymentError } from "../engine/assertion/deploy";
import { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import type { Registration } from "../engine/registration";
import { CredibleError } from "../errors";
import type { Target } from "../project/config";
import type { Source } from "./source";

export async function buildAssertion(
  { name, creationCode, abi }: Source,
  rules: Rules,
): Promise<SolidityAssertion> {
  if (abi?.hasFunction("triggers()") === false && !abi.fallback && abi.fragments.length > 0) {
    throw new DeploymentError(
      `${name} is no assertion: it has no triggers(). Name a contract that extends Assertion.`,
    );
  }
  try {
    return new SolidityAssertion(
      name,
      creationCode,
      await deployAssertion(creationCode, rules, abi),
      abi,
    );
  } catch (error) {
    throw error instanceof DeploymentError
      ? new DeploymentError(`${name}: ${error.message}`, { cause: error })
      : error;
  }
}

/** Why the production network would not take an assertion, or nothing when it would. */
export function targetProblem(
  { name, deployment }: SolidityAssertion,
  target?: Target,
): string | undefined {
  const { spec = "Legacy" } = deployment;
  if (target !== "linea" || spec === "Legacy") return undefined;
  return (
    `${name} registers the ${spec} spec, but the target "linea" takes only Legacy assertions. ` +
    "Write it with the Legacy functions of ph, or choose another target."
  );
}

/** What Phylax accepts, but cannot be what the author meant. */
export function assertionWarnings({
  name,
  abi,
  bindings,
  deployment,
}: SolidityAssertion): string[] {
  const unrunnable = [...new Set(bindings.map(({ fn }) => fn))].flatMap((fn) => {
    const fragment = abi?.getFunction(fn);
    if (fragment === null)
      return `a trigger runs ${fn}, which is none of its functions, so every run will fail.`;
    if (fragment?.inputs.length)
      return `${fragment.format()} takes parameters, but runs get none, so every run will fail.`;
    return [];
  });
  return [...deployment.warnings, ...unrunnable].map((warning) => `${name}: ${warning}`);
}

function triggeredSelector(assertion: SolidityAssertion, fn: string): Hex {
  const selectors = [...new Set(assertion.bindings.map((binding) => binding.fn))];
  const wanted = /^0x[0-9a-f]{8}$/i.test(fn)
    ? fn.toLowerCase()
    : id(fn.includes("(") ? fn : `${fn}()`).slice(0, 10);
  if (selectors.includes(wanted)) return wanted;
  const problem =
    assertion.abi?.getFunction(wanted) === null ? "has no function" : "has no trigger for";
  const choices = selectors.map((selector) => assertion.functionName(selector)).join(", ");
  throw new CredibleError(
    `${assertion.name} ${problem} ${JSON.stringify(fn)}. Its triggers run: ${choices}.`,
  );
}

/** The fields of a registration that come from a Solidity assertion, narrowed to `only` if given. */
export function attach(
  assertion: SolidityAssertion,
  adopter: Address,
  only?: string,
): Pick<Registration, "id" | "adopter" | "assertion" | "fn" | "bindings"> {
  const fn = only === undefined ? undefined : triggeredSelector(assertion, only);
  return {
    id: id([adopter, keccak256(assertion.creationCode), fn].join()).slice(0, 34),
    adopter,
    assertion,
    fn,
    bindings: assertion.bindings.filter((binding) => fn === undefined || binding.fn === fn),
  };
}
