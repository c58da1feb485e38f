import { toQuantity } from "ethers";

import { ask } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import type { Connection } from "../../project/context";
import type { Batch } from "../steps/batch";

export interface Network {
  readonly connection: Connection;
  /** The id that the node reports. */
  readonly chainId: bigint;
  readonly development: boolean;
  /** The chain that a development network was forked from. */
  readonly fork?: { readonly chainId: bigint; readonly block: bigint };
}

interface Metadata {
  readonly forkedNetwork?: { chainId: number | string; forkBlockNumber: number | string } | null;
}

export async function inspectNetwork(connection: Connection): Promise<Network> {
  const { provider } = connection;
  const chainId = BigInt(await ask<string>(provider, "eth_chainId"));
  const development = await connection.isDevelopment();
  const forked = development && (await ask<Metadata>(provider, "hardhat_metadata")).forkedNetwork;
  const fork = forked
    ? { chainId: BigInt(forked.chainId), block: BigInt(forked.forkBlockNumber) }
    : undefined;
  return { connection, chainId, development, fork };
}

/** The chain that a batch is for, which must be the network's own or the one that it forks. */
export function chainOf(batch: Batch, { connection, chainId, fork }: Network): bigint {
  const wanted = batch.chainId ?? chainId;
  if (wanted === chainId || wanted === fork?.chainId) return wanted;
  throw new CredibleError(
    `${batch.source} is for chain ${wanted}, but the network "${connection.networkName}" is ` +
      `chain ${chainId}. Choose that chain, or a fork of it, with --network.`,
  );
}

/** The block whose code is that of the chain itself. A fork can set code in its first block. */
export function authenticBlock({ fork }: Network, chainId: bigint): string {
  return fork?.chainId === chainId ? toQuantity(fork.block > 0n ? fork.block - 1n : 0n) : "latest";
}
