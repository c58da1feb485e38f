import { id, Interface, type JsonFragment } from "ethers";
import { LRUCache } from "lru-cache";

import { checksummed } from "../chain/checksum";
import type { Address } from "../chain/hex";
import { SolidityAssertion } from "../engine/assertion/solidity-assertion";
import type { Binding, EveryRegistration, Registration } from "../engine/registration";
import { CredibleError } from "../errors";
import { findArtifact } from "../project/artifacts";
import type { DeployedContract, EveryOptions } from "../project/options";
import type { Project } from "../project/project";
import { Catalog } from "../report/catalog";
import { checkOptions } from "./check-options";
import { resolveRegistration, type Setting } from "./resolve";
import { buildAssertion } from "./solidity";
import { ADOPTER_ARGUMENT } from "./values";

/** The adopter of a template. Each instance's address replaces it, in creation code too. */
export const PLACEHOLDER: Address = "0xad097e4ad097e4ad097e4ad097e4ad097e4ad097";

/** How many instances keep their registration, so that a fixture's next deployment costs nothing. */
const MOST_BUILT = 10_000;

export interface ResolvedEvery {
  readonly every: EveryRegistration;
  readonly warnings: readonly string[];
}

/** A text about a template, with the placeholder spelt as the user wrote it. */
export function withoutPlaceholder(text: string): string {
  return text.replaceAll(checksummed(PLACEHOLDER), () => ADOPTER_ARGUMENT);
}

export async function resolveContracts(
  every: EveryOptions["every"],
  project: Project,
): Promise<DeployedContract[]> {
  const contracts: DeployedContract[] = [];
  for (const given of [every].flat()) {
    const { contractName, abi, deployedBytecode } =
      typeof given === "string" ? await findArtifact(project, given) : given;
    if (deployedBytecode.length <= 2) {
      throw new CredibleError(
        `No contract can have the code of ${contractName}: it is abstract or an interface. ` +
          "In every, name the contracts that inherit from it.",
      );
    }
    contracts.push({ contractName, abi, deployedBytecode });
  }
  return contracts;
}

function rebound({ fn, trigger }: Binding, instance: Address): Binding {
  return "target" in trigger && trigger.target === PLACEHOLDER
    ? { fn, trigger: { ...trigger, target: instance } }
    : { fn, trigger };
}

/** Only a constructor that takes the instance's address has to run again. */
async function instantiate(
  template: Registration,
  instance: Address,
  { rules }: Setting,
): Promise<Pick<Registration, "assertion" | "bindings">> {
  const { assertion, bindings, fn } = template;
  const [placeholder, address] = [PLACEHOLDER.slice(2), instance.slice(2)];
  if (!(assertion instanceof SolidityAssertion && assertion.creationCode.includes(placeholder)))
    return { assertion, bindings: bindings.map((binding) => rebound(binding, instance)) };
  const creationCode = assertion.creationCode.replaceAll(placeholder, address);
  const { name, abi } = assertion;
  const built = await buildAssertion({ name, abi, creationCode }, rules);
  return {
    assertion: built,
    bindings: built.bindings.filter((binding) => fn === undefined || binding.fn === fn),
  };
}

/** Turns options with `every` into a registration for all contracts with that code. */
export async function resolveEvery(
  options: EveryOptions,
  setting: Setting,
): Promise<ResolvedEvery> {
  checkOptions("options", options);
  const { every, ...rest } = options;
  const contracts = await resolveContracts(every, setting.project);
  const catalog = new Catalog(
    contracts.map(({ contractName, abi, deployedBytecode }) => ({
      ...{ contractName, deployedBytecode, sourceName: "", bytecode: "0x" },
      abi: abi as JsonFragment[],
    })),
  );
  const fragments = catalog.contracts.flatMap(({ abi }) =>
    abi.fragments.filter(({ type }) => ["function", "event", "error"].includes(type)),
  );
  const adopter = { address: PLACEHOLDER, interface: new Interface(fragments) };
  const { registration: template, warnings } = await resolveRegistration(
    { ...rest, adopter },
    setting,
  );

  const codes = contracts.map(({ deployedBytecode }) => deployedBytecode);
  const everyId = id([template.id, ...codes].join()).slice(0, 34);
  const built = new LRUCache<Address, Registration>({ max: MOST_BUILT });
  async function registrationFor(instance: Address): Promise<Registration> {
    const registration = built.get(instance) ?? {
      ...template,
      ...(await instantiate(template, instance, setting)),
      id: `${everyId}/${instance}`,
      adopter: instance,
      isInstance: true,
    };
    built.set(instance, registration);
    return registration;
  }
  const matches = (code: Uint8Array): boolean => catalog.identify(code) !== undefined;
  return {
    every: { id: everyId, contracts, template, matches, registrationFor },
    warnings: warnings.map(withoutPlaceholder),
  };
}
