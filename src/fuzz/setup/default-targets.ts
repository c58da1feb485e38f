// The targets of a set-up that names none: the adopters.
import { getCreateAddress, Interface, type InterfaceAbi } from "ethers";

import { fetchBlock } from "../../chain/block";
import { checksummed } from "../../chain/checksum";
import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import { findInstances, knownInstances } from "../../engine/instances";
import type { AssertionSet } from "../../engine/judge";
import { implementationsOf } from "../../engine/proxies";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { Catalog, KnownContract } from "../../report/catalog";

const MOST_BLOCKS = 1000n;
/** How many of the contracts that one contract has created are looked at. */
const MOST_CHILDREN = 64n;

interface Receipt {
  readonly to: Address | null;
  readonly contractAddress: Address | null;
  readonly logs: readonly { readonly address: Address }[];
}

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

/** What the development network's own transactions created, called or heard from. */
export async function addressesInUse(rpc: Rpc): Promise<Set<Address>> {
  type Metadata = { forkedNetwork?: { forkBlockNumber: number } | null };
  const { forkedNetwork } = await ask<Metadata>(rpc, "hardhat_metadata");
  const latest = BigInt(await ask<Hex>(rpc, "eth_blockNumber"));
  const forked = BigInt(forkedNetwork?.forkBlockNumber ?? 0);
  const addresses = new Set<Address>();
  const first = latest - forked > MOST_BLOCKS ? latest - MOST_BLOCKS : forked;
  for (let number = first + 1n; number <= latest; number++) {
    for (const hash of (await fetchBlock(rpc, toQuantity(number))).transactions) {
      const receipt = await ask<Receipt>(rpc, "eth_getTransactionReceipt", hash);
      const logging = receipt.logs.map(({ address }) => address);
      for (const address of [receipt.contractAddress, receipt.to, ...logging])
        if (address) addresses.add(address.toLowerCase());
    }
  }
  return addresses;
}

/** Adds the contracts that a factory among them has created with CREATE. */
async function withChildren(
  addresses: ReadonlySet<Address>,
  { state }: ExecutionEnv,
): Promise<Set<Address>> {
  const all = new Set(addresses);
  for (const from of all) {
    const account = await state.account(from);
    if (account.code.length === 0) continue;
    for (let nonce = 1n; nonce < account.nonce && nonce <= MOST_CHILDREN; nonce++)
      all.add(getCreateAddress({ from, nonce }).toLowerCase());
  }
  return all;
}

/** @param inUse Where to look for instances that were deployed before their `every` was registered. */
export async function adopterTargets(
  { registrations, every = [], memory }: AssertionSet,
  inUse: ReadonlySet<Address>,
  catalog: Catalog,
  executionEnv: ExecutionEnv,
): Promise<{ address: Address; interface: Interface }[]> {
  const candidates = every.length > 0 ? await withChildren(inUse, executionEnv) : [];
  const instances = [
    ...knownInstances(every, memory),
    ...(await findInstances(candidates, every, memory, executionEnv)),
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
