import { Fragment, id, Interface, type InterfaceAbi } from "ethers";

import type { Address } from "../../chain/hex";
import type { Registration } from "../../engine/registration";
import { CredibleError } from "../../errors";
import { findArtifact } from "../../project/artifacts";
import type { CheckOptions } from "../../project/options";
import type { Project } from "../../project/project";
import { catalogOf, KnownContract } from "../../report/catalog";
import { abiOf, briefly } from "../address";
import { CheckAssertion } from "./check-assertion";
import { resolveTriggers } from "./triggers";

const DEFAULT_TIMEOUT = 10_000;

const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** Two closures with one source text can be different rules, so a check is known by its identity. */
function serialOf(check: object): number {
  if (!serials.has(check)) serials.set(check, ++lastSerial);
  return serials.get(check)!;
}

async function adopterAbiOf(
  { abi, adopter }: CheckOptions,
  project: Project,
): Promise<Interface | undefined> {
  if (abi === undefined) return abiOf(adopter);
  if (typeof abi === "string") return new KnownContract(await findArtifact(project, abi)).abi;
  try {
    return new Interface((abi as Exclude<InterfaceAbi, string>).map((each) => Fragment.from(each)));
  } catch (cause) {
    throw new CredibleError(`options.abi is no ABI: ${briefly(cause)}`, { cause });
  }
}

/** The fields of a registration that come from a TypeScript assertion. */
export async function buildCheck(
  options: CheckOptions,
  adopter: Address,
  project: Project,
): Promise<Omit<Registration, "gasLimit">> {
  const { check, label = check.name || "check", timeout = DEFAULT_TIMEOUT } = options;
  const adopterAbi = await adopterAbiOf(options, project);
  const triggers = await resolveTriggers(options.triggers ?? ["call"], adopter, adopterAbi);
  const assertion = new CheckAssertion(label, triggers, {
    check,
    timeout: Number(timeout),
    catalog: await catalogOf(project),
  });
  const identity = [adopter, label, serialOf(check), triggers.map(Object.values)];
  return {
    id: id(identity.map((part) => JSON.stringify(String(part))).join()).slice(0, 34),
    label,
    adopter,
    adopterAbi,
    assertion,
    bindings: assertion.bindings,
  };
}
