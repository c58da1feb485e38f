import { toQuantity } from "../../chain/hex";
import type { Cache } from "../cache";
import type { Client } from "./client";
import { NodeError, ReorgError } from "./errors";
import { askFor, HEADER, type Header } from "./shapes";

/** Where history comes from: a node, and what has been kept of its answers. */
export interface Archive {
  readonly rpc: Client;
  readonly cache: Cache;
}

/** Both ends belong to it. */
export interface BlockRange {
  readonly fromBlock: number;
  readonly toBlock: number;
}

export function blocksIn({ fromBlock, toBlock }: BlockRange): number[] {
  return Array.from({ length: toBlock - fromBlock + 1 }, (_, at) => fromBlock + at);
}

function findHeader(rpc: Client, number: number): Promise<Header | null> {
  return askFor(rpc, HEADER.nullable(), "eth_getBlockByNumber", toQuantity(number), false);
}

/** In milliseconds. A block at the tip can be gone for a moment: in a reorg, or on a lagging backend. */
const WAITS_FOR_BLOCK = [0, 250, 750, 2000, 4000];

/** Asks again for a while when the node answers that it has no such thing. */
export async function untilFound<Found>(
  rpc: Client,
  find: () => Promise<Found | null>,
): Promise<Found | null> {
  for (const wait of WAITS_FOR_BLOCK) {
    await rpc.wait(wait);
    const found = await find();
    if (found !== null) return found;
  }
  return null;
}

export async function fetchHeader(rpc: Client, number: number): Promise<Header> {
  const header = await untilFound(rpc, () => findHeader(rpc, number));
  if (header) return header;
  throw new NodeError(
    `The node does not have block ${number}. Check that it is in sync and keeps old blocks.`,
    "refused",
  );
}

/**
 * Throws unless the block is still on the chain. State and traces are asked for by number, so they
 * belong to a block's hash only if this holds after they came.
 */
export async function confirmCanonical(rpc: Client, header: Header): Promise<void> {
  const number = Number(header.number);
  if ((await findHeader(rpc, number))?.hash !== header.hash) throw new ReorgError(number);
}
