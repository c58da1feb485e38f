const READS =
  /^(eth_(get|call$|estimateGas|chainId|blockNumber|accounts|coinbase|feeHistory|gasPrice|maxPriorityFeePerGas|blobBaseFee|syncing|mining|sign|new|uninstallFilter|subscribe|unsubscribe|pendingTransactions|createAccessList)|net_|web3_|trace_|debug_trace|personal_sign$|hardhat_(metadata|get))/;

/** Whether a method is known to leave the chain as it is. Any other is taken to change it. */
export function isRead(method: string): boolean {
  return READS.test(method);
}

export function isSend(method: string): boolean {
  return method === "eth_sendTransaction" || method === "eth_sendRawTransaction";
}

/** Also the other ways in which nodes and wallets take transactions: bundles, private, unsigned or awaited sends. */
export function isAnySend(method: string): boolean {
  return /^[a-z]+_(send|resend|submit(Transaction|Bundle))/.test(method);
}

export function isMine(method: string): boolean {
  return method === "evm_mine" || method === "hardhat_mine";
}

export function paramsOf({ params }: { readonly params?: unknown }): readonly unknown[] {
  return Array.isArray(params) ? params : [];
}
