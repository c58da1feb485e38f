import { type Address, type Hex, toBytes } from "./hex";

export interface AccessListEntry {
  readonly address: Hex;
  readonly storageKeys: readonly Hex[];
}

/** An EIP-7702 authorization; every field but the address is a quantity. */
export interface Authorization {
  readonly chainId: Hex;
  readonly address: Hex;
  readonly nonce: Hex;
  readonly yParity: Hex;
  readonly r: Hex;
  readonly s: Hex;
}

/** A transaction with every field filled in. It needs no signature, and any account may send it. */
export interface Transaction {
  /** Legacy, EIP-2930, EIP-1559, blob or EIP-7702. */
  readonly type: 0 | 1 | 2 | 3 | 4;
  readonly from: Address;
  /** Absent for a creation. */
  readonly to?: Address;
  readonly nonce: bigint;
  readonly value: bigint;
  readonly data: Uint8Array;
  readonly gasLimit: bigint;
  /** For types 0 and 1, both fees are the gas price. */
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
  /** Absent for a legacy transaction without replay protection. */
  readonly chainId?: bigint;
  readonly accessList?: readonly AccessListEntry[];
  readonly maxFeePerBlobGas?: bigint;
  readonly blobVersionedHashes?: readonly Hex[];
  readonly authorizationList?: readonly Authorization[];
  /** May offer less than the base fee, as system calls, rollup deposits and simulations do. */
  readonly feeExempt?: boolean;
  /** Added to the sender's balance before gas is bought: a rollup's mint, or less its data fee. */
  readonly balanceAdjustment?: bigint;
}

/** A transaction as JSON-RPC carries it, in a request or in a block. */
export interface RpcTransaction {
  readonly hash?: Hex;
  readonly from: Hex;
  readonly to?: Hex | null;
  readonly nonce: Hex;
  readonly value?: Hex | null;
  readonly input?: Hex | null;
  readonly data?: Hex | null;
  readonly gas: Hex;
  readonly gasPrice?: Hex | null;
  readonly maxFeePerGas?: Hex | null;
  readonly maxPriorityFeePerGas?: Hex | null;
  readonly chainId?: Hex | null;
  readonly accessList?: readonly AccessListEntry[] | null;
  readonly maxFeePerBlobGas?: Hex | null;
  readonly blobVersionedHashes?: readonly Hex[] | null;
  readonly authorizationList?: readonly Authorization[] | null;
  readonly type?: Hex | null;
}

/** A request's own `type` is only a hint to nodes, so the fields decide. */
function typeOf(rpc: RpcTransaction): Transaction["type"] {
  const stated = rpc.hash === undefined ? undefined : Number(rpc.type ?? 0);
  if (stated !== undefined && stated <= 4) return stated as Transaction["type"];
  if (rpc.authorizationList) return 4;
  if (rpc.blobVersionedHashes) return 3;
  if (rpc.maxFeePerGas) return 2;
  return rpc.accessList ? 1 : 0;
}

export function transactionOf(rpc: RpcTransaction): Transaction {
  const type = typeOf(rpc);
  return {
    type,
    from: rpc.from.toLowerCase(),
    to: rpc.to?.toLowerCase(),
    nonce: BigInt(rpc.nonce),
    value: BigInt(rpc.value ?? 0),
    data: toBytes(rpc.input ?? rpc.data ?? "0x"),
    gasLimit: BigInt(rpc.gas),
    maxFeePerGas: BigInt((type < 2 ? rpc.gasPrice : rpc.maxFeePerGas) ?? 0),
    maxPriorityFeePerGas: BigInt((type < 2 ? rpc.gasPrice : rpc.maxPriorityFeePerGas) ?? 0),
    chainId: rpc.chainId ? BigInt(rpc.chainId) : undefined,
    accessList: rpc.accessList ?? undefined,
    maxFeePerBlobGas: rpc.maxFeePerBlobGas ? BigInt(rpc.maxFeePerBlobGas) : undefined,
    blobVersionedHashes: rpc.blobVersionedHashes ?? undefined,
    authorizationList: rpc.authorizationList ?? undefined,
  };
}

/** A transaction that pays nothing for its gas. */
export function freeTransaction({
  from,
  to,
  nonce,
  value = 0n,
  data,
  gasLimit,
}: Pick<Transaction, "from" | "to" | "nonce" | "data" | "gasLimit"> & {
  value?: bigint;
}): Transaction {
  return {
    type: 0,
    from,
    to,
    nonce,
    value,
    data,
    gasLimit,
    maxFeePerGas: 0n,
    maxPriorityFeePerGas: 0n,
    feeExempt: true,
  };
}
