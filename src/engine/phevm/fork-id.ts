import type { SnapshotId } from "../snapshot";
import { type PhCall, PhRevert } from "./cheatcode";

export const FORK_ID = "(uint8 forkType, uint256 callIndex)";

export interface ForkId {
  readonly forkType: bigint;
  readonly callIndex: bigint;
}

/** How a family of functions words its complaint about a snapshot. */
export interface Wording {
  readonly prefix: string;
  readonly verb: string;
}

export const SWITCHING: Wording = { prefix: "Error switching forks: ", verb: "fork to" };
export const LOADING: Wording = { prefix: "Error loading state at fork: ", verb: "load state at" };
export const CALLING: Wording = { prefix: "Error executing staticcallAt: ", verb: "staticcall at" };
export const QUERYING: Wording = { prefix: "Error querying logs at fork: ", verb: "query logs at" };

export function survivingCallId(call: PhCall, id: bigint, { prefix, verb }: Wording): number {
  if (id >= 2n ** 64n)
    throw new PhRevert(`${prefix}Call ID ${id} is too large to be a valid index`);
  if (id >= call.run.trace.calls.length) {
    throw new PhRevert(`${prefix}Cannot ${verb} call ${id}: call is inside a reverted subtree`);
  }
  return Number(id);
}

export function snapshotOf(
  call: PhCall,
  { forkType, callIndex }: ForkId,
  wording: Wording,
): SnapshotId {
  if (forkType > 3n) throw new PhRevert(`${wording.prefix}Invalid fork type: ${forkType}`);
  if (forkType < 2n) return { at: forkType === 0n ? "preTx" : "postTx" };
  const callId = survivingCallId(call, callIndex, wording);
  return { at: forkType === 2n ? "preCall" : "postCall", callId };
}
