import { type Address, type Hex, toBytes } from "../../chain/hex";
import { POST_TX, PRE_TX, type SnapshotId } from "../snapshot";
import { balanceOfCall } from "../static-call";
import { type Cheatcode, type PhCall, unpublished } from "./cheatcode";
import { CALLING, FORK_ID, type ForkId, snapshotOf } from "./fork-id";
import { readWord } from "./static-calls";

const TOTAL_ASSETS = toBytes("0x01e1d114");
const TOTAL_SUPPLY = toBytes("0x18160ddd");

/** A value as a fraction; nothing when there is none to compare, as for a vault without shares. */
type Reading = { readonly numerator: bigint; readonly denominator: bigint } | undefined;
type Measure = (snapshot: SnapshotId) => Promise<Reading>;

/** A baseline and the snapshots to hold against it. */
type Span = readonly [baseline: SnapshotId, ...others: SnapshotId[]];

function between(call: PhCall, baseline: ForkId, other: ForkId): Span {
  return [snapshotOf(call, baseline, CALLING), snapshotOf(call, other, CALLING)];
}

function throughout({ run }: PhCall): Span {
  const aroundCalls = run.trace.calls.flatMap(({ id: callId }): SnapshotId[] => [
    { at: "preCall", callId },
    { at: "postCall", callId },
  ]);
  return [PRE_TX, ...aroundCalls, POST_TX];
}

/** Whether the value stays within `bps` of the baseline, up or down. Stops at the first that does not. */
async function holds(measure: Measure, bps: bigint, [baseline, ...others]: Span): Promise<boolean> {
  const first = await measure(baseline);
  if (first === undefined) return true;
  for (const snapshot of others) {
    const reading = await measure(snapshot);
    if (reading === undefined) continue;
    const before = first.numerator * reading.denominator;
    const after = reading.numerator * first.denominator;
    if ((after > before ? after - before : before - after) * 10_000n > bps * before) return false;
  }
  return true;
}

function sharePrice(call: PhCall, vault: Address): Measure {
  return async (snapshot) => {
    if ((await call.run.stateAt(snapshot).account(vault)).code.length === 0) return undefined;
    const denominator = await readWord(call, snapshot, vault, TOTAL_SUPPLY);
    if (denominator === 0n) return undefined;
    return { numerator: await readWord(call, snapshot, vault, TOTAL_ASSETS), denominator };
  };
}

function word(call: PhCall, target: Address, data: Uint8Array): Measure {
  return async (snapshot) => ({
    numerator: await readWord(call, snapshot, target, data),
    denominator: 1n,
  });
}

export const CHECKS: readonly Cheatcode[] = [
  unpublished(
    `conserveBalance(${FORK_ID}, ${FORK_ID}, address, address) returns (bool)`,
    (call, first: ForkId, second: ForkId, token: Address, account: Address) =>
      holds(word(call, token, balanceOfCall(account)), 0n, between(call, first, second)),
  ),
  unpublished(
    "assetsMatchSharePrice(address, uint256) returns (bool)",
    (call, vault: Address, bps: bigint) => holds(sharePrice(call, vault), bps, throughout(call)),
  ),
  unpublished(
    `assetsMatchSharePriceAt(address, uint256, ${FORK_ID}, ${FORK_ID}) returns (bool)`,
    (call, vault: Address, bps: bigint, first: ForkId, second: ForkId) =>
      holds(sharePrice(call, vault), bps, between(call, first, second)),
  ),
  unpublished(
    "oracleSanity(address, bytes, uint256) returns (bool)",
    (call, oracle: Address, data: Hex, bps: bigint) =>
      holds(word(call, oracle, toBytes(data)), bps, throughout(call)),
  ),
  unpublished(
    `oracleSanityAt(address, bytes, uint256, ${FORK_ID}, ${FORK_ID}) returns (bool)`,
    (call, oracle: Address, data: Hex, bps: bigint, first: ForkId, second: ForkId) =>
      holds(word(call, oracle, toBytes(data)), bps, between(call, first, second)),
  ),
];
