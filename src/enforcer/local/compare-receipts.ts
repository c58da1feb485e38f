// Compares a block that was just mined with what was judged for it.
import { fetchBlock, type RpcBlock } from "../../chain/block";
import type { Hex } from "../../chain/hex";
import { receiptDifference, type RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc } from "../../chain/rpc";
import type { Included } from "../network";

export interface Difference {
  /** The transaction or the block, to begin a sentence with. */
  readonly subject: string;
  readonly text: string;
  /** Set when the transaction has the place that it was judged in, but ran otherwise. */
  readonly ranOtherwise?: Included & { readonly receipt: RpcReceipt };
}

/** Hardhat throws for a transaction that it mined as failed, and names it in the error. */
export function minedHashOf(error: unknown): Hex | undefined {
  const { transactionHash, data } = error as {
    transactionHash?: Hex;
    data?: { transactionHash?: Hex };
  };
  return transactionHash ?? data?.transactionHash;
}

function differenceOf(included: Included, index: number, receipt: RpcReceipt | null): Difference[] {
  const subject = `Transaction ${included.hash}`;
  if (receipt === null) return [{ subject, text: "it has no receipt" }];
  const { executed, trace } = included.judged.judgement;
  const place = `${Number(receipt.transactionIndex)} of block ${BigInt(receipt.blockNumber)}`;
  const judgedPlace = `${index} of block ${executed.block.number}`;
  if (place !== judgedPlace)
    return [{ subject, text: `it was judged as transaction ${judgedPlace} but mined as ${place}` }];
  const text = receiptDifference(trace, receipt);
  return text === undefined ? [] : [{ subject, text, ranOtherwise: { ...included, receipt } }];
}

export async function compareWithBlock(
  rpc: Rpc,
  included: readonly Included[],
): Promise<{ block: RpcBlock; differences: Difference[] }> {
  const [block, ...receipts] = await Promise.all([
    fetchBlock(rpc, "latest"),
    ...included.map(({ hash }) => ask<RpcReceipt | null>(rpc, "eth_getTransactionReceipt", hash)),
  ]);
  const differences = included.flatMap((each, at) => differenceOf(each, at, receipts[at]!));
  const judgedNumber = included[0]?.judged.judgement.executed.block.number ?? BigInt(block.number);
  const subject = `Block ${BigInt(block.number)}`;
  if (block.transactions.length !== included.length) {
    const text = `${included.length} transactions were judged, but it holds ${block.transactions.length}`;
    differences.push({ subject, text });
  } else if (BigInt(block.number) !== judgedNumber) {
    differences.push({ subject, text: `block ${judgedNumber} was the one that was judged` });
  }
  return { block, differences };
}
