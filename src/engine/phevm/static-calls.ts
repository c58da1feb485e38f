import { type Address, type Hex, toBigInt, toBytes, words } from "../../chain/hex";
import type { Hooks } from "../evm/execution";
import type { Ending } from "../evm/frame-results";
import { OutOfGasTracker, usedNearlyAll } from "../evm/out-of-gas";
import { failureReason } from "../revert-reason";
import type { SnapshotId } from "../snapshot";
import { staticCall } from "../static-call";
import { type Cheatcode, type PhCall, PhOutOfGas, PhRevert } from "./cheatcode";
import { CALLING, FORK_ID, type ForkId, snapshotOf } from "./fork-id";

/** Without a gas limit, the call gets all that is left. */
async function callAt(
  call: PhCall,
  snapshot: SnapshotId,
  to: Address,
  data: Uint8Array,
  { gasLimit, hooks }: { gasLimit?: bigint; hooks?: Hooks },
): Promise<Ending> {
  const { run } = call;
  call.charge(15);
  await run.payFor(snapshot, call.charge);
  // The whole limit must be there up front, however little the target would use.
  if (gasLimit !== undefined && gasLimit > call.gasLeft) throw new PhOutOfGas();
  const message = { from: run.adopter, to, data, gasLimit: gasLimit ?? call.gasLeft };
  const ending = await staticCall(message, run.executed, run.stateAt(snapshot), hooks);
  call.charge(ending.gasUsed + 3n * words(ending.output.length));
  return ending;
}

/** The first word that a view function returns at a snapshot. The call to `ph` reverts without one. */
export async function readWord(
  call: PhCall,
  snapshot: SnapshotId,
  target: Address,
  data: Uint8Array,
): Promise<bigint> {
  const { gasLeft } = call;
  const tracker = new OutOfGasTracker();
  const ending = await callAt(call, snapshot, target, data, { hooks: tracker });
  if (ending.error === undefined && ending.output.length >= 32) {
    return toBigInt(ending.output.subarray(0, 32));
  }
  if (tracker.ranOut && usedNearlyAll(ending.gasUsed, gasLeft)) throw new PhOutOfGas();
  const why =
    ending.error === undefined ? "returned less than 32 bytes" : `failed: ${failureReason(ending)}`;
  throw new PhRevert(`${call.name}: the read of ${target} ${why}`);
}

export const STATIC_CALLS: readonly Cheatcode[] = [
  {
    signature: `staticcallAt(address, bytes, uint64, ${FORK_ID}) returns ((bool, bytes))`,
    specs: "Reshiram",
    async handler(call, target: Address, data: Hex, gasLimit: bigint, fork: ForkId) {
      const snapshot = snapshotOf(call, fork, CALLING);
      const { error, output } = await callAt(call, snapshot, target, toBytes(data), { gasLimit });
      return [error === undefined, output];
    },
  },
];
