// What a backtest needs of a node's answers. Other fields are dropped, so they are never cached.
import { z } from "zod";

import { ask, type Rpc } from "../../chain/rpc";
import { printable } from "../../report/text";
import { NodeError } from "./errors";

export const QUANTITY = z.string().regex(/^0x[0-9a-f]{1,64}$/i);
export const BYTES = z.string().regex(/^0x[0-9a-f]*$/i);
export const ADDRESS = z
  .string()
  .regex(/^0x[0-9a-f]{40}$/i)
  .toLowerCase();
export const HASH = z
  .string()
  .regex(/^0x[0-9a-f]{64}$/i)
  .toLowerCase();
/** Trace methods give numbers where the others give quantities. */
export const COUNT = z.union([z.int().nonnegative(), QUANTITY.transform(Number)]);

const OPTIONAL = QUANTITY.nullish();

/** Headers are not cached, and keep all their fields: one that we do not know gives a hardfork away. */
export const HEADER = z.looseObject({
  number: QUANTITY,
  hash: HASH,
  parentHash: HASH,
  timestamp: QUANTITY,
  miner: ADDRESS,
  gasLimit: QUANTITY,
  gasUsed: QUANTITY,
  difficulty: QUANTITY.default("0x0"),
  mixHash: HASH.nullish(),
  baseFeePerGas: OPTIONAL,
  excessBlobGas: OPTIONAL,
  /** Arbitrum: what `block.number` gives. */
  l1BlockNumber: OPTIONAL,
  transactions: z.array(HASH),
});

export const TRANSACTION = z.object({
  hash: HASH,
  type: OPTIONAL,
  from: ADDRESS,
  to: ADDRESS.nullish(),
  nonce: QUANTITY.default("0x0"),
  value: OPTIONAL,
  input: BYTES,
  gas: QUANTITY,
  gasPrice: OPTIONAL,
  maxFeePerGas: OPTIONAL,
  maxPriorityFeePerGas: OPTIONAL,
  maxFeePerBlobGas: OPTIONAL,
  blobVersionedHashes: z.array(HASH).nullish(),
  accessList: z.array(z.object({ address: ADDRESS, storageKeys: z.array(HASH) })).nullish(),
  authorizationList: z
    .array(
      z.object({
        chainId: QUANTITY,
        address: ADDRESS,
        nonce: QUANTITY,
        yParity: QUANTITY,
        r: QUANTITY,
        s: QUANTITY,
      }),
    )
    .nullish(),
  /** OP stack: the ETH that a deposit brings from L1. */
  mint: OPTIONAL,
});

export const RECEIPT = z.object({
  transactionHash: HASH,
  blockHash: HASH,
  blockNumber: QUANTITY,
  transactionIndex: QUANTITY,
  status: QUANTITY,
  gasUsed: QUANTITY,
  logs: z.array(z.object({ address: ADDRESS, topics: z.array(HASH), data: BYTES })),
  // OP stack
  l1Fee: OPTIONAL,
  depositNonce: OPTIONAL,
  operatorFeeScalar: OPTIONAL,
  operatorFeeConstant: OPTIONAL,
  daFootprintGasScalar: OPTIONAL,
  // Arbitrum
  gasUsedForL1: OPTIONAL,
});

export type Header = z.infer<typeof HEADER>;
export type MinedTransaction = z.infer<typeof TRANSACTION>;
export type Receipt = z.infer<typeof RECEIPT>;

/** Sends a request, and accepts only an answer of the given shape. */
export async function askFor<Shape extends z.ZodType>(
  rpc: Rpc,
  shape: Shape,
  method: string,
  ...params: unknown[]
): Promise<z.infer<Shape>> {
  const { data, error } = shape.safeParse(await ask(rpc, method, ...params));
  if (error === undefined) return data;
  const place = printable(["result", ...error.issues[0]!.path].join(".").slice(0, 100));
  throw new NodeError(
    `The node's answer to ${method} has no usable ${place}. Use another node.`,
    "refused",
  );
}
