import { type Hex, toWord } from "../../chain/hex";
import { setUndoably } from "../../chain/overlay";
import type { RunContext } from "../assertion/run-context";
import type { ExecutedTransaction } from "../executed-transaction";
import { type Cheatcode, type PhCall, PhRevert, UNPUBLISHED, unpublished } from "./cheatcode";

const CAPACITY = 1024;

/**
 * The new keys of each registration in a transaction. Runs do not see each other's values, but they
 * share the capacity, or together they could overfill the store.
 */
const claims = new WeakMap<ExecutedTransaction, Map<string, Set<bigint>>>();

function claimedKeys({ executed, request }: RunContext): Set<bigint> {
  const byRegistration = claims.get(executed) ?? new Map<string, Set<bigint>>();
  const keys = byRegistration.get(request.registration.id) ?? new Set();
  claims.set(executed, byRegistration.set(request.registration.id, keys));
  return keys;
}

function committed({ executed, request }: RunContext): ReadonlyMap<bigint, bigint> | undefined {
  return executed.memory.get(request.registration.id)?.store;
}

function valuesLeft({ run }: PhCall): number {
  return CAPACITY - (committed(run)?.size ?? 0) - claimedKeys(run).size;
}

function read(call: PhCall, key: Hex): bigint | undefined {
  call.charge(UNPUBLISHED.perSlot);
  return call.run.stored.get(BigInt(key)) ?? committed(call.run)?.get(BigInt(key));
}

function store(call: PhCall, hexKey: Hex, value: Hex): void {
  const { run } = call;
  const key = BigInt(hexKey);
  const claimed = claimedKeys(run);
  if (read(call, hexKey) === undefined && !claimed.has(key)) {
    if (valuesLeft(call) === 0) throw new PhRevert(`store: all ${CAPACITY} keys are in use`);
    claimed.add(key);
    run.world.onRevert(() => claimed.delete(key));
  }
  run.world.onRevert(setUndoably(run.stored, key, BigInt(value)));
}

const REMOVED = { specs: "all", unportable: "store" } as const;

export const STORE: readonly Cheatcode[] = [
  unpublished("store(bytes32, bytes32)", store, REMOVED),
  unpublished(
    "load(bytes32) returns (bytes32)",
    (call, key: Hex) => toWord(read(call, key) ?? 0n),
    REMOVED,
  ),
  unpublished(
    "exists(bytes32) returns (bool)",
    (call, key: Hex) => read(call, key) !== undefined,
    REMOVED,
  ),
  unpublished("values_left() returns (uint256)", valuesLeft, REMOVED),
];
