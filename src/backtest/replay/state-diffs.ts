// What a block's transactions changed, by the node's `prestateTracer` in diff mode.
import { z } from "zod";

import type { Address, Hex } from "../../chain/hex";
import { rpcState } from "../../chain/rpc-state";
import { type Archive, confirmCanonical } from "../node/archive";
import { NodeError } from "../node/errors";
import { ADDRESS, askFor, BYTES, COUNT, HASH, type Header, QUANTITY } from "../node/shapes";

const STORAGE = z.record(QUANTITY, QUANTITY).nullish();
const CHANGE = z.object({
  nonce: COUNT.nullish(),
  balance: QUANTITY.nullish(),
  code: BYTES.nullish(),
  storage: STORAGE,
});

const TRACE = z.object({
  txHash: HASH.nullish(),
  result: z.object({
    pre: z.record(ADDRESS, z.object({ storage: STORAGE })),
    post: z.record(ADDRESS, CHANGE),
  }),
});
type Trace = z.infer<typeof TRACE>["result"];

const STATE_DIFF = z.record(ADDRESS, CHANGE);
/** The new value of each field and slot that a transaction changed. */
export type StateDiff = z.infer<typeof STATE_DIFF>;

const DIFF_TRACER = { tracer: "prestateTracer", tracerConfig: { diffMode: true } };
/** How many of a block's cleared slots are held against the node's state. */
const SPOT_CHECKS = 4;

/**
 * A slot that was cleared is only in `pre`. So is an account that was destroyed, but clients differ
 * on when they say that, so such a trace gives nothing.
 */
function diffOf({ pre, post }: Trace): StateDiff | null {
  const diff = { ...post };
  for (const [address, { storage }] of Object.entries(pre)) {
    const change = post[address];
    if (change === undefined) return null;
    const cleared = Object.keys(storage ?? {}).map((slot) => [slot, "0x0"] as const);
    diff[address] = { ...change, storage: { ...Object.fromEntries(cleared), ...change.storage } };
  }
  return diff;
}

/** The slots that end the block at zero. Nothing unless each diff begins where the earlier ones ended. */
function clearedSlots(
  traces: readonly Trace[],
  diffs: readonly (StateDiff | null)[],
): (readonly [Address, Hex])[] | undefined {
  const written = new Map<Address, Map<Hex, bigint>>();
  for (const [index, { pre, post }] of traces.entries()) {
    const diff = diffs[index];
    if (!diff) for (const address of Object.keys({ ...pre, ...post })) written.delete(address);
    for (const [address, { storage }] of Object.entries(diff ?? {})) {
      const slots = written.get(address) ?? new Map<Hex, bigint>();
      written.set(address, slots);
      for (const [slot, value] of Object.entries(storage ?? {})) {
        const before = BigInt(pre[address]?.storage?.[slot] ?? 0);
        if ((slots.get(slot) ?? before) !== before) return undefined;
        slots.set(slot, BigInt(value));
      }
    }
  }
  return [...written].flatMap(([address, slots]) =>
    [...slots].flatMap(([slot, value]) => (value === 0n ? [[address, slot] as const] : [])),
  );
}

/** One trace of a block, in place of executing the transactions that concern no adopter. */
export class StateDiffs {
  constructor(
    private readonly archive: Archive,
    private served: boolean,
  ) {}

  /** By transaction index, with null where the trace is unclear. Empty when the node cannot tell. */
  async of(header: Header): Promise<(StateDiff | null)[]> {
    const { rpc, cache } = this.archive;
    const key = `diffs ${header.hash}`;
    const saved = await cache.read(key, z.array(STATE_DIFF.nullable()));
    if (saved || !this.served) return saved ?? [];
    try {
      const diffs = await this.fetch(header);
      await confirmCanonical(rpc, header);
      if (diffs.length > 0) await cache.write(key, diffs);
      return diffs;
    } catch (error) {
      if (!(error instanceof NodeError)) throw error;
      this.served = false;
      return [];
    }
  }

  private async fetch({ number, transactions }: Header): Promise<(StateDiff | null)[]> {
    const { rpc } = this.archive;
    const shape = z.array(TRACE).length(transactions.length);
    const answers = await askFor(rpc, shape, "debug_traceBlockByNumber", number, DIFF_TRACER);
    if (answers.some(({ txHash }, index) => txHash && txHash !== transactions[index])) return [];
    const traces = answers.map(({ result }) => result);
    const diffs = traces.map(diffOf);
    const cleared = clearedSlots(traces, diffs);
    if (cleared === undefined) return [];
    // A tracer that left unchanged slots in `pre` would have us clear them, and no receipt shows
    // a slot that only an assertion reads.
    const after = rpcState(rpc, number);
    const values = await Promise.all(
      cleared
        .slice(0, SPOT_CHECKS)
        .map(async ([address, slot]) => after.storage(address, BigInt(slot))),
    );
    return values.every((value) => value === 0n) ? diffs : [];
  }
}
