import { Transaction as EthersTransaction, type TransactionLike } from "ethers";

import { type Hex, toHex, toQuantity, toWord } from "../chain/hex";
import type { Transaction } from "../chain/transaction";
import type { Submission } from "./parse-send-request";

/** We hold no keys, so an unsigned transaction gets a made-up signature that is its sender's alone. */
function madeUpSigned(transaction: Transaction): EthersTransaction {
  const { type, from, nonce, data, maxFeePerGas, maxPriorityFeePerGas, authorizationList } =
    transaction;
  return EthersTransaction.from({
    ...(type < 2 ? { gasPrice: maxFeePerGas } : { maxFeePerGas, maxPriorityFeePerGas }),
    ...{ type, nonce: Number(nonce), data: toHex(data) },
    ...{
      to: transaction.to,
      value: transaction.value,
      gasLimit: transaction.gasLimit,
      chainId: transaction.chainId,
    },
    ...{ accessList: transaction.accessList, blobVersionedHashes: transaction.blobVersionedHashes },
    maxFeePerBlobGas: transaction.maxFeePerBlobGas,
    authorizationList: authorizationList?.map(({ r, s, yParity, ...rest }) => ({
      ...rest,
      signature: { r: toWord(BigInt(r)), s: toWord(BigInt(s)), yParity: Number(yParity) },
    })),
    signature: { r: toWord(BigInt(from) + 1n), s: toWord(1n), yParity: 0 },
  } as TransactionLike);
}

/** A transaction that never reached the node, as a node would show it while it is pending. */
export function asPending({ transaction, signed = madeUpSigned(transaction) }: Submission): {
  hash: Hex;
} {
  const {
    type,
    chainId,
    maxFeePerBlobGas,
    accessList = [],
    blobVersionedHashes,
    authorizationList,
  } = transaction;
  const { r, s, yParity, v, networkV } = signed.signature!;
  const maxFeePerGas = toQuantity(transaction.maxFeePerGas);
  const legacyV = networkV ?? (chainId === undefined ? v : 2n * chainId + 35n + BigInt(yParity));
  return {
    hash: signed.hash!,
    ...{ blockHash: null, blockNumber: null, transactionIndex: null },
    ...{ type: toQuantity(type), from: transaction.from, to: transaction.to ?? null },
    ...{ nonce: toQuantity(transaction.nonce), value: toQuantity(transaction.value) },
    ...{
      input: toHex(transaction.data),
      gas: toQuantity(transaction.gasLimit),
      gasPrice: maxFeePerGas,
    },
    ...{ r, s, v: toQuantity(type === 0 ? legacyV : yParity) },
    ...(chainId !== undefined && { chainId: toQuantity(chainId) }),
    ...(type > 0 && { accessList, yParity: toQuantity(yParity) }),
    ...(type > 1 && {
      maxFeePerGas,
      maxPriorityFeePerGas: toQuantity(transaction.maxPriorityFeePerGas),
    }),
    ...(type === 3 && {
      maxFeePerBlobGas: toQuantity(maxFeePerBlobGas ?? 0n),
      blobVersionedHashes,
    }),
    ...(type === 4 && { authorizationList }),
  };
}
