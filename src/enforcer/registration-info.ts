// Registrations as users see them.
import { checksummed } from "../chain/checksum";
import type { Memory } from "../engine/memory";
import type { EveryRegistration, Registration } from "../engine/registration";
import { describeTrigger } from "../engine/triggers/describe";
import { withoutPlaceholder } from "../registration/every";
import type { RegistrationInfo } from "./controller";

export function infoOf(registration: Registration, once = false): RegistrationInfo {
  const { id, label, adopter, adopterAbi, assertion, bindings, gasLimit } = registration;
  const triggers = bindings.map(({ fn, trigger }) => ({
    fn: assertion.functionName(fn),
    trigger: withoutPlaceholder(describeTrigger(trigger, adopterAbi)),
  }));
  return {
    id,
    label,
    adopter: checksummed(adopter),
    assertion: assertion.name,
    triggers,
    gasLimit,
    once,
  };
}

export function infoOfEvery(
  { id, contracts, template }: EveryRegistration,
  memory: Memory,
): RegistrationInfo {
  const every = contracts.map(({ contractName }) => contractName);
  return {
    ...infoOf(template),
    id,
    adopter: `every ${every.join(", ")}`,
    every,
    instances: Array.from(memory.get(id)?.instances ?? [], checksummed),
  };
}
