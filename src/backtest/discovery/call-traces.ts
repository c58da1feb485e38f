import { z } from "zod";

import type { Address } from "../../chain/hex";
import { isRecord } from "../../registration/fields";
import { lookAhead } from "../look-ahead";
import {
  type Archive,
  type BlockRange,
  blocksIn,
  confirmCanonical,
  fetchHeader,
} from "../node/archive";
import type { Client } from "../node/client";
import { ADDRESS, askFor, type Header } from "../node/shapes";
import type { Candidate } from "./candidate";

export type DebugMethod = "debug_traceBlockByNumber" | "debug_traceTransaction";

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

async function traceBlock(rpc: Client, header: Header, method: DebugMethod): Promise<Address[][]> {
  const { transactions, number } = header;
  if (method === "debug_traceTransaction") {
    return Promise.all(
      transactions.map((hash) => askFor(rpc, ADDRESSES, method, hash, CALL_TRACER)),
    );
  }
  const shape = z.array(z.object({ result: ADDRESSES })).length(transactions.length);
  return (await askFor(rpc, shape, method, number, CALL_TRACER)).map(({ result }) => result);
}

/** Finds the transactions that reach an address by tracing each block. Traces serve any address. */
export async function findInCallTraces(
  { rpc, cache }: Archive,
  range: BlockRange,
  address: Address,
  method: DebugMethod,
): Promise<Candidate[]> {
  async function search(blockNumber: number): Promise<Candidate[]> {
    const header = await fetchHeader(rpc, blockNumber);
    if (header.transactions.length === 0) return [];
    const key = `${method} ${header.hash}`;
    let addresses = await cache.read(key, z.array(z.array(ADDRESS)));
    if (addresses === undefined) {
      addresses = await traceBlock(rpc, header, method);
      await confirmCanonical(rpc, header);
      await cache.write(key, addresses);
    }
    return header.transactions
      .filter((_, index) => addresses[index]?.includes(address))
      .map((transactionHash) => ({ blockNumber, transactionHash }));
  }

  const candidates: Candidate[] = [];
  for await (const found of lookAhead(blocksIn(range), BLOCKS_AHEAD, search)) {
    candidates.push(...found);
  }
  return candidates;
}
