import { type Address, toHex } from "../chain/hex";
import type { Frame } from "../engine/trace/trace";
import type { TraceIndex } from "../engine/trace/trace-index";
import type { Catalog, KnownContract } from "./catalog";

/** By address: the contracts whose code ran on its storage. A proxy's implementation comes first. */
export type Contracts = ReadonlyMap<Address, readonly KnownContract[]>;

const found = new WeakMap<TraceIndex, Promise<Contracts>>();

async function identifyAll(index: TraceIndex, catalog: Catalog): Promise<Contracts> {
  const { root, journal } = index.trace;
  const end = index.stateAt({ ...root.post, journal: journal.length });
  const start = index.stateAt(root.pre);
  const byCode = new Map<Address, KnownContract | undefined>();
  const contracts = new Map<Address, KnownContract[]>();

  function add(address: Address, contract: KnownContract): void {
    const known = contracts.get(address) ?? [];
    if (known.includes(contract)) return;
    // A library has the address that it is deployed at in its first bytes, and no storage of its own.
    const isLibrary = contract.artifact.deployedBytecode.startsWith("0x730000");
    contracts.set(address, isLibrary ? [...known, contract] : [contract, ...known]);
  }

  async function visit({ kind, input, target, codeAddress, children }: Frame): Promise<void> {
    if (kind === "create") {
      byCode.set(target, catalog.identifyCreation(toHex(input)));
    } else if (!byCode.get(codeAddress)) {
      // Execution has read these accounts, so the answers come from its cache.
      const { code } = await start.account(codeAddress);
      byCode.set(
        codeAddress,
        catalog.identify(code.length > 0 ? code : (await end.account(codeAddress)).code),
      );
    }
    const owner = kind === "create" ? target : codeAddress;
    const contract = byCode.get(owner);
    if (contract) for (const address of [owner, target]) add(address, contract);
    for (const child of children) await visit(child);
  }

  await visit(root);
  return contracts;
}

/** Which of the project's contracts took part in a transaction, and where. */
export function contractsIn(index: TraceIndex, catalog: Catalog): Promise<Contracts> {
  if (!found.has(index)) found.set(index, identifyAll(index, catalog));
  return found.get(index)!;
}
