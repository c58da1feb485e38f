import { Transaction as EthersTransaction } from "ethers";

import { type Hex, isHex, isHexAddress, toBytes, toQuantity } from "../chain/hex";
import { ask, type Rpc, type RpcRequest } from "../chain/rpc";
import { isAtLeast, OSAKA_GAS_CAP } from "../chain/rules";
import { type Transaction, transactionOf } from "../chain/transaction";
import { InvalidTransactionError } from "../engine/evm/transact";
import type { ExecutionEnv } from "../engine/trace/execute";
import { messageOf } from "../errors";
import { isRecord } from "../registration/fields";
import { paramsOf } from "./classify-methods";
import type { EnforcerSetup, SendFields } from "./host-setup";

/** A send, understood. */
export interface Submission {
  readonly transaction: Transaction;
  /** What to pass on. It leaves the node no default to choose differently from us. */
  readonly request: RpcRequest;
  /** Present when the client signed it. */
  readonly signed?: EthersTransaction;
}

/** Where a send's missing fields come from. */
export interface Defaults extends Pick<EnforcerSetup, "complete"> {
  readonly rpc: Rpc;
  readonly executionEnv: ExecutionEnv;
  nextNonce(sender: string): Promise<bigint>;
}

/** Hardhat's tip when a send names none. */
const DEFAULT_TIP = 1_000_000_000n;

function fromSigned(signed: EthersTransaction): Transaction {
  if (signed.from === null) throw new Error("it has no signature");
  const type = signed.type as Transaction["type"];
  return {
    type,
    from: signed.from.toLowerCase(),
    to: signed.to?.toLowerCase(),
    nonce: BigInt(signed.nonce),
    value: signed.value,
    data: toBytes(signed.data),
    gasLimit: signed.gasLimit,
    maxFeePerGas: (type < 2 ? signed.gasPrice : signed.maxFeePerGas) ?? 0n,
    maxPriorityFeePerGas: (type < 2 ? signed.gasPrice : signed.maxPriorityFeePerGas) ?? 0n,
    chainId: type === 0 && signed.chainId === 0n ? undefined : signed.chainId,
    accessList: signed.accessList ?? undefined,
    maxFeePerBlobGas: signed.maxFeePerBlobGas ?? undefined,
    blobVersionedHashes: signed.blobVersionedHashes ?? undefined,
    authorizationList: signed.authorizationList?.map(({ address, chainId, nonce, signature }) => ({
      address,
      chainId: toQuantity(chainId),
      nonce: toQuantity(nonce),
      yParity: toQuantity(signature.yParity),
      r: signature.r,
      s: signature._s,
    })),
  };
}

function withFees(fields: SendFields, baseFee: bigint): SendFields {
  if (fields.gasPrice) return fields;
  const cap = fields.maxFeePerGas ? BigInt(fields.maxFeePerGas) : undefined;
  const tip = BigInt(
    fields.maxPriorityFeePerGas ?? (cap !== undefined && cap < DEFAULT_TIP ? cap : DEFAULT_TIP),
  );
  return {
    ...fields,
    maxFeePerGas: toQuantity(cap ?? 2n * baseFee + tip),
    maxPriorityFeePerGas: toQuantity(tip),
  };
}

function understood<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new InvalidTransactionError(messageOf(error).replace(/ \(argument=.*/s, ""));
  }
}

export function readSigned(raw: unknown): Omit<Submission, "request"> {
  return understood(() => {
    if (!isHex(raw)) throw new Error("a signed transaction must be hex");
    const signed = EthersTransaction.from(raw);
    return { transaction: fromSigned(signed), signed };
  });
}

export async function readFields(given: unknown, defaults: Defaults): Promise<Submission> {
  if (!isRecord(given)) throw new InvalidTransactionError("it must be an object");
  const { rules, block } = defaults.executionEnv;
  const completed: SendFields = (await defaults.complete?.(given)) ?? given;
  const from = completed.from ?? (await ask<Hex[]>(defaults.rpc, "eth_accounts"))[0];
  const data = completed.input ?? completed.data ?? "0x";
  const capped = isAtLeast(rules.hardfork, "osaka") && block.gasLimit > OSAKA_GAS_CAP;
  const gas = completed.gas ?? toQuantity(capped ? OSAKA_GAS_CAP : block.gasLimit);

  const fields = understood(() => {
    if (!isHexAddress(from)) throw new Error("`from` must be an address");
    if (!isHex(data) || data !== (completed.data ?? data)) {
      throw new Error("`data` must be hex, and the same as `input` if both are given");
    }
    if (completed.gasPrice && (completed.maxFeePerGas ?? completed.maxPriorityFeePerGas)) {
      throw new Error("it has both `gasPrice` and EIP-1559 fees");
    }
    return Object.assign({}, withFees(completed, block.baseFee), { from, gas });
  });
  const nonce = fields.nonce ?? toQuantity(await defaults.nextNonce(fields.from.toLowerCase()));
  const chainId = fields.chainId ?? toQuantity(rules.chainId);
  return {
    transaction: understood(() =>
      transactionOf(Object.assign({}, fields, { nonce, chainId, hash: undefined })),
    ),
    request: { method: "eth_sendTransaction", params: [fields] },
  };
}

/** Throws an `InvalidTransactionError` for a send that cannot be understood. */
export async function readSend(request: RpcRequest, defaults: Defaults): Promise<Submission> {
  const [first] = paramsOf(request);
  if (request.method === "eth_sendTransaction") return readFields(first, defaults);
  return { ...readSigned(first), request };
}
