import { type Instance, withInstances } from "../../engine/instances";
import { NO_MEMORY } from "../../engine/memory";
import type { AssertionSet, EveryRegistration, Registration } from "../../engine/registration";
import { CredibleError } from "../../errors";
import { resolveEvery } from "../../registration/every";
import { resolveRegistration, type Setting } from "../../registration/resolve";
import { warnOnce } from "../../report/console";
import type { WireExport } from "./wire";

/** Builds a node's registrations again in this process. Of what they remember, only the instances come along. */
export async function importRegistrations(
  exported: readonly WireExport[],
  setting: Setting,
): Promise<Pick<AssertionSet, "registrations" | "every" | "memory">> {
  const registrations: Registration[] = [];
  const every: EveryRegistration[] = [];
  const known: Instance[] = [];
  for (const { source, label, adopter, gasLimit, contracts, instances = [] } of exported) {
    if (source === undefined) {
      throw new CredibleError(
        `The node's check ${JSON.stringify(label)} is JavaScript, and can run only there. Use the in-process network for this command.`,
      );
    }
    const { name: contractName, creationCode: bytecode, fn } = source;
    // The arguments are in the code already.
    const abi = source.abi?.filter((entry) => (entry as { type: string }).type !== "constructor");
    const assertion = abi ? { abi, bytecode, contractName } : bytecode;
    const options = { assertion, fn, label, gasLimit: BigInt(gasLimit) };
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
  for (const { label, bindings } of [...registrations, ...every.map(({ template }) => template)]) {
    if (bindings.some(({ trigger }) => "windowDuration" in trigger))
      warnOnce(`${label}: its flow windows stay with the node, so this command starts them empty.`);
  }
  return { registrations, every, memory: withInstances(NO_MEMORY, known) };
}
