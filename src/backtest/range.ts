import { z } from "zod";

import { CredibleError } from "../errors";
import type { BlockRange } from "./node/archive";
import type { Client } from "./node/client";
import { askFor, COUNT } from "./node/shapes";
import { shardOf } from "./options";
import type { BacktestReport, BacktestSettings } from "./types";

/** The blocks that a run reports on. */
export type Scope = Pick<BacktestReport, "fromBlock" | "toBlock" | "shard">;

async function blockOfTransaction(rpc: Client, hash: string): Promise<BlockRange> {
  const shape = z.object({ blockNumber: COUNT.nullish() }).nullable();
  const number = (await askFor(rpc, shape, "eth_getTransactionByHash", hash))?.blockNumber;
  if (number) return { fromBlock: number, toBlock: number };
  throw new CredibleError(
    `The node has no mined transaction ${hash}. Check the hash, and that this is the right network.`,
  );
}

async function wholeRange(rpc: Client, settings: BacktestSettings): Promise<BlockRange> {
  if (settings.tx !== undefined) return blockOfTransaction(rpc, settings.tx);
  const head = await askFor(rpc, COUNT, "eth_blockNumber");
  const last = settings.toBlock ?? settings.endBlock;
  const toBlock = last === "latest" ? head : Number(last);
  const fromBlock = Number(
    settings.fromBlock ?? Math.max(0, toBlock - Number(settings.blockRange) + 1),
  );
  if (toBlock > head) {
    throw new CredibleError(
      `The range ends at block ${toBlock}, but the node's latest is ${head}. End it earlier, or ` +
        "choose the right network with --network or --rpc-url.",
    );
  }
  if (fromBlock <= toBlock) return { fromBlock, toBlock };
  throw new CredibleError(`The range begins at block ${fromBlock}, after its end at ${toBlock}.`);
}

/** Shards differ by at most one block. With more shards than blocks, some are empty. */
export function rangeOfShard(shard: NonNullable<Scope["shard"]>): BlockRange {
  const { index, count, fromBlock, toBlock } = shard;
  const edge = (at: number): number =>
    fromBlock + Math.ceil(((toBlock - fromBlock + 1) * at) / count);
  return { fromBlock: edge(index - 1), toBlock: edge(index) - 1 };
}

export async function scopeOf(rpc: Client, settings: BacktestSettings): Promise<Scope> {
  const range = await wholeRange(rpc, settings);
  const part = shardOf(settings.shard);
  if (part === undefined) return range;
  const shard = { ...part, ...range };
  return { ...rangeOfShard(shard), shard };
}
