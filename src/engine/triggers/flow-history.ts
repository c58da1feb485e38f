import { type Address, toBigInt } from "../../chain/hex";
import type { Registration } from "../registration";
import type { ExecutedTransaction } from "../executed-transaction";
import { balanceOfCall, staticCall } from "../static-call";
import { type Mark, START } from "../trace/trace";
import type { Transfer } from "../trace/transfers";
import { type Bucket, bucketsWithin } from "./flow-window";

const BALANCE_READ_GAS = 3_000_000n;

/** Nothing when the token does not answer. */
export async function tokenBalance(
  executed: ExecutedTransaction,
  at: Mark,
  token: Address,
  adopter: Address,
): Promise<bigint | undefined> {
  const call = {
    from: adopter,
    to: token,
    data: balanceOfCall(adopter),
    gasLimit: BALANCE_READ_GAS,
  };
  const { error, output } = await staticCall(call, executed, executed.index.stateAt(at));
  return error === undefined && output.length >= 32 ? toBigInt(output.subarray(0, 32)) : undefined;
}

function longestWindows({ bindings }: Registration): Map<Address, bigint> {
  const windows = new Map<Address, bigint>();
  for (const { trigger } of bindings) {
    if (
      "windowDuration" in trigger &&
      trigger.windowDuration > (windows.get(trigger.token) ?? 0n)
    ) {
      windows.set(trigger.token, trigger.windowDuration);
    }
  }
  return windows;
}

/** The buckets of each watched token that this transaction moves, with its flow added. */
export async function advanceFlows(
  executed: ExecutedTransaction,
  registration: Registration,
  transfers: readonly Transfer[],
): Promise<Map<Address, Bucket[]>> {
  const { adopter, id } = registration;
  const advanced = new Map<Address, Bucket[]>();
  for (const [token, duration] of longestWindows(registration)) {
    let inflow = 0n;
    let outflow = 0n;
    for (const transfer of transfers) {
      if (transfer.token !== token || transfer.from === transfer.to) continue;
      if (transfer.to === adopter) inflow += transfer.value;
      if (transfer.from === adopter) outflow += transfer.value;
    }
    if (inflow === 0n && outflow === 0n) continue;

    const { number: blockNumber, timestamp } = executed.block;
    const buckets = bucketsWithin(
      executed.memory.get(id)?.flows?.get(token) ?? [],
      timestamp,
      duration,
    );
    const current = buckets.at(-1)?.blockNumber === blockNumber ? buckets.pop() : undefined;
    buckets.push({
      blockNumber,
      timestamp,
      inflow: inflow + (current?.inflow ?? 0n),
      outflow: outflow + (current?.outflow ?? 0n),
      // Zero for a token that does not answer, which makes any net flow a breach.
      openingBalance:
        current?.openingBalance ?? (await tokenBalance(executed, START, token, adopter)) ?? 0n,
    });
    advanced.set(token, buckets);
  }
  return advanced;
}
