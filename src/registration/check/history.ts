import { type Address, type Hex, toHex } from "../../chain/hex";
import type { CallRecord, Trace } from "../../engine/trace/trace";
import type { CheckBlock } from "../../project/options";

/** A call without its frame, so that keeping it does not keep a whole trace. */
export interface BareCall {
  readonly kind: CallRecord["kind"];
  readonly from: Address;
  readonly to: Address;
  readonly value: bigint;
  readonly selector: Hex;
  readonly data: Hex;
  readonly output: Hex;
}

export type DatedCall = BareCall & { readonly block: CheckBlock };

/** A list that grows at its head, so that every snapshot shares what came before it. */
export interface History {
  readonly calls: readonly DatedCall[];
  readonly earlier?: History;
}

export function bareCall({ kind, selector, frame }: CallRecord): BareCall {
  const { caller: from, target: to, value, input, output } = frame;
  return { kind, from, to, value, selector, data: toHex(input), output: toHex(output) };
}

/** Whether a proxy only passed on its own calldata. Clones append their arguments to it. */
function isForwarded({ kind, parentId, selector, frame }: CallRecord, trace: Trace): boolean {
  const parent = parentId === undefined ? undefined : trace.calls[parentId];
  if (kind !== "delegatecall" || parent?.selector !== selector) return false;
  const { input, target } = parent.frame;
  return (
    target === frame.target && Buffer.compare(input, frame.input.subarray(0, input.length)) === 0
  );
}

/** Other delegatecalls stay: through them a multicall reaches the adopter's functions. */
export function callsToAdopter(trace: Trace, adopter: Address): CallRecord[] {
  return trace.calls.filter((call) => call.frame.target === adopter && !isForwarded(call, trace));
}

export function extend(
  history: History | undefined,
  trace: Trace,
  adopter: Address,
  { number, timestamp }: CheckBlock,
): History | undefined {
  const calls = callsToAdopter(trace, adopter).map((call) => ({
    ...bareCall(call),
    block: { number, timestamp },
  }));
  return calls.length === 0 ? history : { calls, earlier: history };
}

export function oldestFirst(history: History | undefined): DatedCall[] {
  const parts = [];
  for (let part = history; part; part = part.earlier) parts.push(part.calls);
  return parts.reverse().flat();
}
