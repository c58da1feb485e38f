import type { Address, Hex } from "./hex";

export interface Log {
  readonly address: Address;
  readonly topics: readonly Hex[];
  readonly data: Hex;
}

/** What a receipt must confirm. */
export interface Outcome {
  readonly success: boolean;
  readonly gasUsed: bigint;
  readonly logs: readonly Log[];
}

export interface RpcReceipt {
  readonly transactionHash: Hex;
  readonly blockNumber: Hex;
  readonly transactionIndex: Hex;
  readonly status: Hex;
  readonly gasUsed: Hex;
  readonly logs: readonly Log[];
}

function logText({ address, topics, data }: Log): string {
  return [address, ...topics, data].join().toLowerCase();
}

/** Says how a receipt departs from our own execution, or nothing when they agree. */
export function receiptDifference(judged: Outcome, receipt: RpcReceipt): string | undefined {
  if (judged.success !== (BigInt(receipt.status) === 1n)) {
    return judged.success
      ? "it succeeded when judged but failed when mined"
      : "it failed when judged but succeeded when mined";
  }
  if (judged.gasUsed !== BigInt(receipt.gasUsed)) {
    return `it used ${judged.gasUsed} gas when judged but ${BigInt(receipt.gasUsed)} when mined`;
  }
  if (judged.logs.length !== receipt.logs.length) {
    return `it emitted ${judged.logs.length} logs when judged but ${receipt.logs.length} when mined`;
  }
  const mined = receipt.logs.map(logText);
  const index = judged.logs.findIndex((log, at) => logText(log) !== mined[at]);
  return index === -1 ? undefined : `its log ${index} was different when mined`;
}
