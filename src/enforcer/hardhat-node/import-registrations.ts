import { type Instance, withInstances } from "../../engine/instances";
import { NO_MEMORY } from "../../engine/memory";
import type { AssertionSet, EveryRegistration, Registration } from "../../engine/registration";
import { CredibleError } from "../../errors";
import type { PropertyOptions, SolidityOptions } from "../../project/options";
import { resolveEvery } from "../../registration/every";
import { resolveRegistration, type Setting } from "../../registration/resolve";
import { warnOnce } from "../../report/console";
import type { WireExport } from "./wire";

function optionsOf({
  source,
  specification,
  label,
  gasLimit,
}: WireExport): Omit<SolidityOptions, "adopter"> | Omit<PropertyOptions, "adopter"> {
  if (specification) return { property: specification.property, bind: specification.bind, label };
  if (source === undefined) {
    throw new CredibleError(
      `The node's check ${JSON.stringify(label)} is JavaScript, and can run only there. Use the in-process network for this command.`,
    );
  }
  const { name: contractName, creationCode: bytecode, fn } = source;
  // The arguments are in the code already.
  const abi = source.abi?.filter((entry) => (entry as { type: string }).type !== "constructor");
  const assertion = abi ? { abi, bytecode, contractName } : bytecode;
  return { assertion, fn, label, gasLimit: BigInt(gasLimit) };
}

/** Builds a node's registrations again in this process. Of what they remember, only the instances come along. */
export async function importRegistrations(
  exported: readonly WireExport[],
  setting: Setting,
): Promise<Pick<AssertionSet, "registrations" | "every" | "memory">> {
  const registrations: Registration[] = [];
  const every: EveryRegistration[] = [];
  const known: Instance[] = [];
  for (const each of exported) {
    const { adopter: address, specification, contracts, instances = [] } = each;
    const adopter = specification ? { address, abi: specification.adopterAbi } : address;
    const options = optionsOf(each);
    if (contracts) {
      const { every: of } = await resolveEvery({ ...options, every: contracts }, setting);
      every.push(of);
      known.push(...instances.map((address) => ({ of, address: address.toLowerCase() })));
    } else {
      registrations.push(
        (await resolveRegistration({ ...options, adopter }, setting)).registration,
      );
    }
  }
  for (const { label, assertion, bindings } of [
    ...registrations,
    ...every.map(({ template }) => template),
  ]) {
    if (assertion.usesHistory)
      warnOnce(
        `${label}: what it remembers stays with the node, so this command starts it afresh.`,
      );
    if (bindings.some(({ trigger }) => "windowDuration" in trigger))
      warnOnce(`${label}: its flow windows stay with the node, so this command starts them empty.`);
  }
  return { registrations, every, memory: withInstances(NO_MEMORY, known) };
}
