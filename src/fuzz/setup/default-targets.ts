// The targets of a set-up that names none: the adopters.
import { Interface, type InterfaceAbi } from "ethers";

import { checksummed } from "../../chain/checksum";
import type { Address } from "../../chain/hex";
import { findInstances, knownInstances } from "../../engine/instances";
import type { AssertionSet } from "../../engine/judge";
import { implementationsOf } from "../../engine/proxies";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { Catalog, KnownContract } from "../../report/catalog";

/** The project's contracts whose code runs at an address: a proxy's implementation, then the proxy. */
export async function contractsAt(
  address: Address,
  catalog: Catalog,
  executionEnv: ExecutionEnv,
): Promise<KnownContract[]> {
  const contracts: KnownContract[] = [];
  for (const each of [address, ...(await implementationsOf(address, executionEnv))]) {
    const contract = catalog.identify((await executionEnv.state.account(each)).code);
    if (contract) contracts.unshift(contract);
  }
  return contracts;
}

/** @param inUse Where to look for instances that were deployed before their `every` was registered. */
export async function adopterTargets(
  { registrations, every = [], memory }: AssertionSet,
  inUse: ReadonlySet<Address>,
  catalog: Catalog,
  executionEnv: ExecutionEnv,
): Promise<{ address: Address; interface: Interface }[]> {
  const instances = [
    ...knownInstances(every, memory),
    ...(await findInstances(inUse, every, memory, executionEnv)),
  ];
  const abis = new Map<Address, Interface>();
  const projectAbi = async (address: Address): Promise<Interface | undefined> =>
    (await contractsAt(address, catalog, executionEnv))[0]?.abi;
  for (const { adopter, adopterAbi } of registrations) {
    // An account without code has nothing to call.
    if (abis.has(adopter) || (await executionEnv.state.account(adopter)).code.length === 0)
      continue;
    const abi = adopterAbi ?? (await projectAbi(adopter));
    if (abi === undefined) {
      throw new CredibleError(
        `The adopter ${checksummed(adopter)} is no contract of this project, so its ABI is unknown. ` +
          "Return it from the set-up: { targets: [{ address, abi }] }.",
      );
    }
    abis.set(adopter, abi);
  }
  for (const { address, of } of instances) {
    if (abis.has(address)) continue;
    const abi = await projectAbi(address);
    abis.set(address, abi ?? new Interface(of.contracts[0]!.abi as InterfaceAbi));
  }
  if (abis.size > 0) return Array.from(abis, ([address, abi]) => ({ address, interface: abi }));
  throw new CredibleError(
    "The set-up names no targets, and no adopter is deployed. Deploy one in it, or return { targets }.",
  );
}
