import { type Address, toQuantity } from "../../chain/hex";
import type { BlockRange } from "../node/archive";
import type { Client } from "../node/client";
import { askFor, QUANTITY } from "../node/shapes";
import type { Candidate } from "./candidate";

const NUMBER = QUANTITY.transform(BigInt);

/**
 * The blocks in which an account may have been created, or been sent ETH, by a transaction that is
 * not among the candidates. Every payment by the account is among them. So between two candidates
 * its balance and its nonce only rise, and a span with equal ends holds no such transaction.
 */
export async function blocksWithAccountChanges(
  rpc: Client,
  { fromBlock, toBlock }: BlockRange,
  address: Address,
  candidates: readonly Candidate[],
): Promise<number[]> {
  const accounts = new Map<number, Promise<bigint[]>>();
  function balanceAndNonce(number: number): Promise<bigint[]> {
    const read = (method: string): Promise<bigint> =>
      askFor(rpc, NUMBER, method, address, toQuantity(number));
    if (!accounts.has(number)) {
      accounts.set(number, Promise.all(["eth_getBalance", "eth_getTransactionCount"].map(read)));
    }
    return accounts.get(number)!;
  }
  const spending = new Set(
    candidates.filter(({ spends = true }) => spends).map(({ blockNumber }) => blockNumber),
  );

  /** Among the blocks after `low`, up to `high`. */
  async function changesIn(low: number, high: number): Promise<number[]> {
    const [before, after] = await Promise.all([balanceAndNonce(low), balanceAndNonce(high)]);
    const differs = before.join() !== after.join();
    // What was paid out may have been forced back in.
    if (high === low + 1) return differs || (spending.has(high) && after[0]! > 0n) ? [high] : [];
    return differs ? changesBetween([low, Math.floor((low + high) / 2), high]) : [];
  }

  async function changesBetween(ends: readonly number[]): Promise<number[]> {
    return (await Promise.all(ends.slice(1).map((high, at) => changesIn(ends[at]!, high)))).flat();
  }

  const around = candidates.flatMap(({ blockNumber }) => [blockNumber - 1, blockNumber]);
  const ends = new Set([fromBlock - 1, ...around, toBlock].map((number) => Math.max(0, number)));
  return changesBetween([...ends].sort((one, other) => one - other));
}
