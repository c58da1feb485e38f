import type { Hex } from "../../chain/hex";
import { receiptDifference, type RpcReceipt } from "../../chain/receipt";
import { ask } from "../../chain/rpc";
import { DivergenceError } from "../errors";
import type { Referee, Ruling } from "../referee";
import type { LocalChain } from "./chain";

export interface Admitted {
  readonly hash: Hex;
  readonly ruling: Ruling;
}

/** Hardhat throws for a transaction that it mined as failed, and names it in the error. */
export function minedHashOf(error: unknown): Hex | undefined {
  const { transactionHash, data } = error as {
    transactionHash?: Hex;
    data?: { transactionHash?: Hex };
  };
  return transactionHash ?? data?.transactionHash;
}

function differenceOf(
  { judgement }: Ruling,
  index: number,
  receipt: RpcReceipt | null,
): string | undefined {
  if (receipt === null) return "it has no receipt";
  const place = `${Number(receipt.transactionIndex)} of block ${BigInt(receipt.blockNumber)}`;
  const judgedPlace = `${index} of block ${judgement.executed.block.number}`;
  if (place !== judgedPlace)
    return `it was judged as transaction ${judgedPlace} but mined as ${place}`;
  return receiptDifference(judgement.trace, receipt);
}

/** Holds the transactions of a block just mined against their receipts, and records their verdicts. */
export async function confirmBlock(
  admitted: readonly Admitted[],
  chain: LocalChain,
  referee: Referee,
): Promise<void> {
  try {
    for (const [index, { hash, ruling }] of admitted.entries()) {
      const receipt = await ask<RpcReceipt | null>(chain.rpc, "eth_getTransactionReceipt", hash);
      const difference = differenceOf(ruling, index, receipt);
      if (difference !== undefined) throw new DivergenceError(`Transaction ${hash}`, difference);
    }
  } catch (error) {
    chain.forget();
    throw error;
  }
  chain.advance(admitted.flatMap(({ ruling }) => ruling.judgement.trace.journal));
  for (const { hash, ruling } of admitted) await referee.accept(ruling, hash);
}
