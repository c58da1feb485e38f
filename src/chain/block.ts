import { CredibleError } from "../errors";
import { coinbaseOf } from "./clique";
import { type Address, type Hex, toQuantity } from "./hex";
import { ask, type Rpc } from "./rpc";

/** What code can learn about the block that it runs in. */
export interface BlockEnv {
  readonly number: bigint;
  readonly timestamp: bigint;
  readonly coinbase: Address;
  readonly gasLimit: bigint;
  readonly baseFee: bigint;
  readonly excessBlobGas: bigint;
  /** The difficulty before the Merge. A function, since a block yet to be mined must be probed. */
  prevRandao(): Promise<bigint>;
  /** The hash of one of the 256 blocks before this one. */
  readonly hashOf: (number: bigint) => Promise<Hex>;
}

/** A block as JSON-RPC gives it. A pending one may have null for its number, hash and miner. */
export interface RpcBlock<Transaction = Hex> {
  readonly number: Hex;
  readonly hash: Hex;
  readonly parentHash: Hex;
  readonly stateRoot?: Hex;
  readonly timestamp: Hex;
  readonly miner: Hex;
  readonly gasLimit: Hex;
  readonly gasUsed: Hex;
  readonly difficulty: Hex;
  readonly mixHash?: Hex | null;
  readonly baseFeePerGas?: Hex | null;
  readonly excessBlobGas?: Hex | null;
  readonly parentBeaconBlockRoot?: Hex | null;
  readonly transactions: readonly Transaction[];
}

export async function fetchBlock<Transaction = Hex>(
  rpc: Rpc,
  block: string,
  withTransactions = false,
): Promise<RpcBlock<Transaction>> {
  const found = await ask<RpcBlock<Transaction> | null>(
    rpc,
    "eth_getBlockByNumber",
    block,
    withTransactions,
  );
  if (found) return found;
  throw new CredibleError(`The node does not have block ${block}. Check that it is in sync.`);
}

/** The environment of a block whose header is complete. */
export function blockEnvOf(block: RpcBlock<unknown>, rpc: Rpc): BlockEnv {
  const difficulty = BigInt(block.difficulty);
  const prevRandao = difficulty === 0n ? BigInt(block.mixHash ?? 0) : difficulty;
  return {
    number: BigInt(block.number),
    timestamp: BigInt(block.timestamp),
    coinbase: coinbaseOf(block),
    gasLimit: BigInt(block.gasLimit),
    baseFee: BigInt(block.baseFeePerGas ?? 0),
    excessBlobGas: BigInt(block.excessBlobGas ?? 0),
    prevRandao: async () => prevRandao,
    hashOf: async (number) => (await fetchBlock(rpc, toQuantity(number))).hash,
  };
}
