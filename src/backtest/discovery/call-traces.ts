import { z } from "zod";

import type { Address } from "../../chain/hex";
import { isRecord } from "../../registration/fields";
import { lookAhead } from "../look-ahead";
import { type Archive, confirmCanonical, fetchHeader } from "../node/archive";
import type { Client } from "../node/client";
import { ADDRESS, askFor, type Header } from "../node/shapes";
import type { DiscoveryMethod } from "../types";
import type { Candidate } from "./candidate";

/** A way to learn which addresses each transaction of a block reaches. */
export interface BlockTracer {
  readonly method: DiscoveryMethod;
  addressesOf(header: Header): Promise<Address[][]>;
}

const CALL_TRACER = { tracer: "callTracer" };
const BLOCKS_AHEAD = 8;

/** Both ends of every call, creation and self-destruct. A loop, since calls nest 1,024 deep. */
function addressesIn(root: unknown): unknown[] {
  const addresses = new Set<unknown>();
  const frames = [root];
  for (const frame of frames) {
    const { from, to, calls }: Record<string, unknown> = isRecord(frame) ? frame : {};
    addresses.add(from).add(to ?? from);
    if (Array.isArray(calls)) for (const call of calls) frames.push(call);
  }
  return [...addresses];
}

/** An answer in another form, such as struct logs or a tracer's error, has no `from` and is refused. */
const ADDRESSES = z.unknown().transform(addressesIn).pipe(z.array(ADDRESS));

export function callTracer(
  rpc: Client,
  method: "debug_traceBlockByNumber" | "debug_traceTransaction",
): BlockTracer {
  async function addressesOf({ transactions, number }: Header): Promise<Address[][]> {
    if (method === "debug_traceTransaction") {
      return Promise.all(transactions.map((it) => askFor(rpc, ADDRESSES, method, it, CALL_TRACER)));
    }
    const shape = z.array(z.object({ result: ADDRESSES })).length(transactions.length);
    return (await askFor(rpc, shape, method, number, CALL_TRACER)).map(({ result }) => result);
  }
  return { method, addressesOf };
}

/** Finds the transactions that reach an address by tracing each block. Traces serve any address. */
export async function findInBlockTraces(
  { rpc, cache }: Archive,
  blockNumbers: readonly number[],
  address: Address,
  tracer: BlockTracer,
): Promise<Candidate[]> {
  async function search(blockNumber: number): Promise<Candidate[]> {
    const header = await fetchHeader(rpc, blockNumber);
    if (header.transactions.length === 0) return [];
    const key = `${tracer.method} ${header.hash}`;
    let addresses = await cache.read(key, z.array(z.array(ADDRESS)));
    if (addresses === undefined) {
      addresses = await tracer.addressesOf(header);
      await confirmCanonical(rpc, header);
      await cache.write(key, addresses);
    }
    return header.transactions
      .filter((_, index) => addresses[index]?.includes(address))
      .map((transactionHash) => ({ blockNumber, transactionHash }));
  }

  const candidates: Candidate[] = [];
  for await (const found of lookAhead(blockNumbers, BLOCKS_AHEAD, search)) {
    candidates.push(...found);
  }
  return candidates;
}
