import { type Address, type Hex, toBigInt, toBytes, toHex, toWord } from "../../chain/hex";
import { keccak } from "../../chain/keccak";
import { POST_TX, PRE_TX } from "../snapshot";
import { type Cheatcode, type PhCall, UNPUBLISHED, unpublished } from "./cheatcode";

/** How many slots past an entry's hash still count as fields of its struct. */
const STRUCT_SLOTS = 256n;

/** The keys that the transaction hashed with `base` and then stored under, in order of first write. */
function changedMappingKeys(call: PhCall, target: Address, base: Hex): Hex[] {
  const { trace, executed } = call.run;
  // Keyed by hash / 256, so a written slot has two candidates: under slot / 256 and the key before.
  const entries = new Map<bigint, { hash: bigint; key: Hex }>();
  for (const [hash, preimage] of trace.preimages) {
    if (toHex(preimage.subarray(-32)) !== base) continue;
    entries.set(hash / STRUCT_SLOTS, { hash, key: toHex(preimage.subarray(0, -32)) });
  }
  const keys = new Set<Hex>();
  for (const { slot } of executed.index.writesTo(target)) {
    const entry = entries.get(slot / STRUCT_SLOTS) ?? entries.get(slot / STRUCT_SLOTS - 1n);
    if (entry && slot >= entry.hash && slot < entry.hash + STRUCT_SLOTS) keys.add(entry.key);
  }
  return [...keys];
}

async function mappingValueDiff(
  call: PhCall,
  target: Address,
  base: Hex,
  key: Hex,
  offset: bigint,
): Promise<unknown[]> {
  call.charge(2 * UNPUBLISHED.perSlot);
  const slot = BigInt.asUintN(256, toBigInt(keccak(toBytes(key + base.slice(2)))) + offset);
  const pre = await call.run.stateAt(PRE_TX).storage(target, slot);
  const post = await call.run.stateAt(POST_TX).storage(target, slot);
  return [toWord(pre), toWord(post), pre !== post];
}

export const MAPPINGS: readonly Cheatcode[] = [
  unpublished("changedMappingKeys(address, bytes32) returns (bytes[])", changedMappingKeys),
  unpublished(
    "mappingValueDiff(address, bytes32, bytes, uint256) returns (bytes32, bytes32, bool)",
    mappingValueDiff,
  ),
];
