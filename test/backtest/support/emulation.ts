// Make anvil, behind a proxy, answer as another client or chain does.
import { toQuantity } from "ethers";

import { type Faults, without } from "../../support/proxy";

type Edit = (value: any) => object;

/** Passes each header, mined transaction and receipt that the node gives through its edit. */
export function editing(edits: { header?: Edit; transaction?: Edit; receipt?: Edit }): Faults {
  const { header, transaction, receipt } = edits;
  return {
    async call({ method }, forward) {
      const result = async () => (await forward()).result;
      if (header && method === "eth_getBlockByNumber") return { result: header(await result()) };
      if (receipt && method === "eth_getBlockReceipts") {
        return { result: (await result()).map(receipt) };
      }
      if (!transaction || method !== "eth_getBlockByHash") return undefined;
      const block = await result();
      return { result: { ...block, transactions: block.transactions.map(transaction) } };
    },
  };
}

/** Gives the first transaction of each block another type. */
export function firstOfType(type: string): Faults {
  return editing({ transaction: (it) => (it.transactionIndex === "0x0" ? { ...it, type } : it) });
}

/** Makes anvil pass for a public chain. */
export function asPublicChain(chainId: number, faults: Faults = {}): Faults {
  return {
    call: async (call, forward) =>
      call.method === "eth_chainId"
        ? { result: toQuantity(chainId) }
        : (await faults.call?.(call, forward)) ||
          without(/^(web3|hardhat|anvil)_/).call!(call, forward),
  };
}

/** Besu's `trace_filter` compares the addresses with `action.from` and `action.to`, and nothing else. */
export function besu({ named }: { named: boolean }): Faults {
  return {
    async call({ method, params }, forward) {
      if (method === "web3_clientVersion" && named) return { result: "besu/v25.9.0/linux-x86_64" };
      if (method !== "trace_filter") return undefined;
      const [{ fromBlock, toBlock, fromAddress, toAddress, after, count }] = params;
      const matches = (await forward([{ fromBlock, toBlock }])).result.filter(
        ({ action }: any) =>
          (fromAddress?.includes(action.from) ?? true) && (toAddress?.includes(action.to) ?? true),
      );
      return { result: matches.slice(after, after + count) };
    },
  };
}
