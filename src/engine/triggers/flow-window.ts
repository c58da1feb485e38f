import type { Address } from "../../chain/hex";

export interface FlowTrigger {
  readonly type: "outflow" | "inflow";
  readonly token: Address;
  readonly thresholdBps: bigint;
  /** In seconds. */
  readonly windowDuration: bigint;
}

/** An adopter's flow of one token in one block. */
export interface Bucket {
  readonly blockNumber: bigint;
  readonly timestamp: bigint;
  readonly inflow: bigint;
  readonly outflow: bigint;
  /** The adopter's balance just before the bucket's first flow. */
  readonly openingBalance: bigint;
}

/** The buckets that a watcher looks at, summed in its direction. */
export interface FlowWindow {
  readonly trigger: FlowTrigger;
  /** Oldest first, and never empty. */
  readonly buckets: readonly Bucket[];
  readonly gross: bigint;
  /** Less the flow in the other direction, and never below zero. */
  readonly net: bigint;
  readonly tvlSnapshot: bigint;
  readonly start: bigint;
  readonly end: bigint;
}

const MAX_UINT64 = 2n ** 64n - 1n;

export function bucketsWithin(buckets: readonly Bucket[], now: bigint, duration: bigint): Bucket[] {
  return buckets.filter(({ timestamp }) => timestamp >= now - duration);
}

export function netFlow(buckets: readonly Bucket[], direction: FlowTrigger["type"]): bigint {
  const netOutflow = buckets.reduce((sum, { outflow, inflow }) => sum + outflow - inflow, 0n);
  const net = direction === "outflow" ? netOutflow : -netOutflow;
  return net > 0n ? net : 0n;
}

/** @param history Ends with the bucket of the current block. */
export function windowOf(
  history: readonly Bucket[],
  trigger: FlowTrigger,
  now: bigint,
): FlowWindow {
  const buckets = bucketsWithin(history, now, trigger.windowDuration);
  const { openingBalance, timestamp: start } = buckets[0]!;
  const end = start + trigger.windowDuration;
  return {
    trigger,
    buckets,
    gross: buckets.reduce((sum, bucket) => sum + bucket[trigger.type], 0n),
    net: netFlow(buckets, trigger.type),
    tvlSnapshot: openingBalance,
    start,
    end: end < MAX_UINT64 ? end : MAX_UINT64,
  };
}

export function isBreached({ trigger, net, tvlSnapshot }: FlowWindow): boolean {
  return net * 10_000n > trigger.thresholdBps * tvlSnapshot;
}
