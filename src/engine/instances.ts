import type { Address } from "../chain/hex";
import type { Memory } from "./memory";
import { implementationsOf } from "./proxies";
import type { EveryRegistration, Registration } from "./registration";
import type { ExecutionEnv } from "./trace/execute";
import { START } from "./trace/trace";
import type { TraceIndex } from "./trace/trace-index";
import { transfersIn } from "./trace/transfers";

/** A contract that a registration with `every` guards. */
export interface Instance {
  readonly of: EveryRegistration;
  readonly address: Address;
  /** Set when the judged transaction creates it, so that it is guarded from the next one on. */
  readonly created?: boolean;
}

export function knownInstances(every: readonly EveryRegistration[], memory: Memory): Instance[] {
  return every.flatMap((of) =>
    Array.from(memory.get(of.id)?.instances ?? [], (address) => ({ of, address })),
  );
}

export function withInstances(memory: Memory, instances: readonly Instance[]): Memory {
  if (instances.length === 0) return memory;
  const next = new Map(memory);
  for (const of of new Set(instances.map((instance) => instance.of))) {
    const added = instances.filter((instance) => instance.of === of).map(({ address }) => address);
    next.set(of.id, { instances: new Set([...(memory.get(of.id)?.instances ?? []), ...added]) });
  }
  return next;
}

export function registrationsOf(instances: readonly Instance[]): Promise<Registration[]> {
  return Promise.all(instances.map(({ of, address }) => of.registrationFor(address)));
}

/** The instances among `addresses` that `memory` does not have yet. */
export async function findInstances(
  addresses: Iterable<Address>,
  every: readonly EveryRegistration[],
  memory: Memory,
  executionEnv: ExecutionEnv,
): Promise<Instance[]> {
  const { state } = executionEnv;
  const found: Instance[] = [];
  for (const address of addresses) {
    const open = every.filter(({ id }) => !memory.get(id)?.instances?.has(address));
    if (open.length === 0) continue;
    const codes = [(await state.account(address)).code];
    for (const implementation of await implementationsOf(address, executionEnv))
      codes.push((await state.account(implementation)).code);
    for (const of of open) if (codes.some((code) => of.matches(code))) found.push({ of, address });
  }
  return found;
}

/**
 * The new instances that a transaction concerns or creates. Nobody needs to have seen a contract's
 * creation: one that no transaction concerns cannot fire a trigger.
 */
export async function instancesIn(
  index: TraceIndex,
  every: readonly EveryRegistration[],
  memory: Memory,
  executionEnv: ExecutionEnv,
): Promise<Instance[]> {
  const { touched, failedCalls, logs, root, success } = index.trace;
  const watchesTokens = every.some(({ template }) =>
    template.bindings.some(({ trigger }) => "token" in trigger),
  );
  const concerned = new Set([
    ...touched,
    ...(success ? [] : failedCalls.map(({ frame }) => frame.target)),
    ...(watchesTokens ? transfersIn(logs).flatMap(({ from, to }) => [from, to]) : []),
  ]);
  const [before, after] = [index.stateAt(START), index.stateAt(root.post)];
  const existing: Address[] = [];
  const created: Address[] = [];
  for (const address of concerned) {
    if ((await before.account(address)).code.length > 0) existing.push(address);
    else if (success && (await after.account(address)).code.length > 0) created.push(address);
  }
  const later = await findInstances(created, every, memory, { ...executionEnv, state: after });
  return [
    ...(await findInstances(existing, every, memory, { ...executionEnv, state: before })),
    ...later.map((instance) => ({ ...instance, created: true })),
  ];
}
