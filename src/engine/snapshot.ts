import { type Mark, START, type Trace } from "./trace/trace";

/** A moment at which assertions can look at the state. */
export type SnapshotId =
  | { readonly at: "preTx" | "postTx" }
  | { readonly at: "preCall" | "postCall"; readonly callId: number };

export const PRE_TX: SnapshotId = { at: "preTx" };
export const POST_TX: SnapshotId = { at: "postTx" };

export function snapshotKey(snapshot: SnapshotId): string {
  return "callId" in snapshot ? `${snapshot.at} ${snapshot.callId}` : snapshot.at;
}

/** The call id must be that of a surviving call. */
export function markOf(trace: Trace, snapshot: SnapshotId): Mark {
  if (!("callId" in snapshot)) return snapshot.at === "preTx" ? START : trace.root.post;
  const call = trace.calls[snapshot.callId]!;
  return snapshot.at === "preCall" ? call.pre : call.post;
}
