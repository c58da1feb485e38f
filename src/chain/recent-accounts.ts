import { getCreateAddress } from "ethers";

import { fetchBlock } from "./block";
import { type Address, type Hex, toQuantity } from "./hex";
import type { RpcReceipt } from "./receipt";
import { ask, type Rpc } from "./rpc";

const MOST_BLOCKS = 256n;
/** Of the contracts that one factory has made with CREATE, counted from its last. */
const MOST_CHILDREN = 64n;

type Receipt = RpcReceipt & { readonly to?: Hex | null; readonly contractAddress?: Hex | null };

/**
 * The accounts that a development network's own latest blocks called, created or logged, and what those have
 * made with CREATE. The blocks of a forked chain are left out.
 */
export async function recentAccounts(rpc: Rpc): Promise<Set<Address>> {
  type Metadata = { forkedNetwork?: { forkBlockNumber: number } | null };
  const { forkedNetwork } = await ask<Metadata>(rpc, "hardhat_metadata");
  const latest = BigInt(await ask<Hex>(rpc, "eth_blockNumber"));
  const start = BigInt(forkedNetwork?.forkBlockNumber ?? 0);
  const accounts = new Set<Address>();
  const first = latest - start > MOST_BLOCKS ? latest - MOST_BLOCKS : start;
  for (let number = first + 1n; number <= latest; number++) {
    for (const hash of (await fetchBlock(rpc, toQuantity(number))).transactions) {
      const { to, contractAddress, logs } = await ask<Receipt>(
        rpc,
        "eth_getTransactionReceipt",
        hash,
      );
      for (const address of [to, contractAddress, ...logs.map((log) => log.address)])
        if (address) accounts.add(address.toLowerCase());
    }
  }
  for (const from of [...accounts]) {
    const next = BigInt(await ask<Hex>(rpc, "eth_getTransactionCount", from, "latest"));
    if (next <= 1n || (await ask<Hex>(rpc, "eth_getCode", from, "latest")) === "0x") continue;
    for (let nonce = next > MOST_CHILDREN ? next - MOST_CHILDREN : 1n; nonce < next; nonce++)
      accounts.add(getCreateAddress({ from, nonce }).toLowerCase());
  }
  return accounts;
}
