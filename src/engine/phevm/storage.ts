import { type Address, type Hex, toWord } from "../../chain/hex";
import { type Cheatcode, type PhCall, UNPUBLISHED, unpublished } from "./cheatcode";
import { FORK_ID, type ForkId, LOADING, snapshotOf } from "./fork-id";

async function load(call: PhCall, target: Address, slot: Hex): Promise<Hex> {
  call.charge(2115);
  call.run.world.warm(target);
  call.run.world.warm(target, BigInt(slot));
  return toWord(await call.run.world.storage(target, BigInt(slot)));
}

async function loadStateAt(call: PhCall, target: Address, slot: Hex, fork: ForkId): Promise<Hex> {
  const snapshot = snapshotOf(call, fork, LOADING);
  call.charge(2115);
  await call.run.payFor(snapshot, call.charge);
  return toWord(await call.run.stateAt(snapshot).storage(target, BigInt(slot)));
}

/** The original value and then each new one; empty when the slot never changed. */
function getStateChanges(call: PhCall, target: Address, slot: Hex): Hex[] {
  const changes = call.run.executed.index.changesTo(target, BigInt(slot));
  call.charge(15 + 16 * call.run.trace.undoLength);
  if (changes[0] === undefined) return [];
  call.charge(6 + 3 * changes.length);
  return [changes[0].previous, ...changes.map(({ value }) => value)].map(toWord);
}

function unchanged(call: PhCall, slots: Hex[]): boolean {
  const { executed, adopter } = call.run;
  call.charge(UNPUBLISHED.perSlot * slots.length);
  return slots.every((slot) => executed.index.changesTo(adopter, BigInt(slot)).length === 0);
}

export const STORAGE: readonly Cheatcode[] = [
  {
    signature: "load(address, bytes32) returns (bytes32)",
    specs: "Legacy",
    handler: load,
    onMalformed: (call) => call.charge(15),
  },
  {
    signature: `loadStateAt(bytes32, ${FORK_ID}) returns (bytes32)`,
    specs: "Reshiram",
    handler: (call, slot: Hex, fork: ForkId) => loadStateAt(call, call.run.adopter, slot, fork),
  },
  {
    signature: `loadStateAt(address, bytes32, ${FORK_ID}) returns (bytes32)`,
    specs: "Reshiram",
    handler: loadStateAt,
  },
  {
    signature: "getStateChanges(address, bytes32) returns (bytes32[])",
    specs: "all",
    handler: getStateChanges,
  },
  unpublished("forbidChangeForSlot(bytes32) returns (bool)", (call, slot: Hex) =>
    unchanged(call, [slot]),
  ),
  unpublished("forbidChangeForSlots(bytes32[]) returns (bool)", unchanged),
];
