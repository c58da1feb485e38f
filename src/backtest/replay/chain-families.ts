// How rollups depart from Ethereum in what a transaction pays and what its receipt shows.
import { type BlockEnv, blockEnvOf } from "../../chain/block";
import { type Address, toQuantity } from "../../chain/hex";
import type { Rpc } from "../../chain/rpc";
import type { StateReader } from "../../chain/state";
import { freeTransaction, type Transaction, transactionOf } from "../../chain/transaction";
import { CredibleError } from "../../errors";
import type { MinedTransaction, Receipt } from "../node/shapes";
import type { LoadedBlock } from "./block-loader";
import type { Family } from "./schedules";

/** A mined transaction in the engine's terms. */
export interface Translation {
  readonly transaction: Transaction;
  /** What the replay must agree with. */
  readonly receipt: Receipt;
  /** False where the receipt's figure is a convention, and not what the EVM used. */
  readonly comparesGas: boolean;
  /** What the chain adds to balances after the transaction, beyond what the engine does. */
  readonly credits: readonly (readonly [Address, bigint])[];
}

const LAST_ETHEREUM_TYPE = 4;
const OP_DEPOSIT = 0x7e;
const ARBITRUM_INTERNAL = 0x6a;

const BASE_FEE_VAULT = "0x4200000000000000000000000000000000000019";
const L1_FEE_VAULT = "0x420000000000000000000000000000000000001a";
const OPERATOR_FEE_VAULT = "0x420000000000000000000000000000000000001b";

export function isDeposit({ type }: MinedTransaction): boolean {
  return Number(type) === OP_DEPOSIT;
}

/** Arbitrum's first transaction of a block, which runs no code and changes only ArbOS's own state. */
export function isArbosInternal({ type }: MinedTransaction, family: Family): boolean {
  return family === "arbitrum" && Number(type) === ARBITRUM_INTERNAL;
}

/** Every block of an OP-stack chain opens with a deposit, which gives away those we have no id for. */
export function familyOf({ family, transactions }: LoadedBlock): Family {
  return transactions.some(isDeposit) ? "op-stack" : family;
}

export function environmentOf({ header, state, family }: LoadedBlock, rpc: Rpc): BlockEnv {
  const number = (family === "arbitrum" && header.l1BlockNumber) || header.number;
  return { ...blockEnvOf({ ...header, number }, rpc), hashOf: (old) => state.hashOf(old) };
}

async function deposit(
  mined: MinedTransaction,
  receipt: Receipt,
  state: StateReader,
): Promise<Translation> {
  // A deposit has no nonce of its own, and bought its gas on L1.
  const { from, to, data, gasLimit, value } = transactionOf(mined);
  const { nonce } = await state.account(from);
  const transaction = {
    ...freeTransaction({ from, to, data, gasLimit, value, nonce }),
    balanceAdjustment: BigInt(mined.mint ?? 0),
  };
  // Before Regolith, which brought the nonce to receipts, a deposit counted as using all or no gas.
  return { transaction, receipt, comparesGas: Boolean(receipt.depositNonce), credits: [] };
}

/** Jovian, whose receipts have the DA footprint, changed the scale. */
function operatorFee(gas: bigint, receipt: Receipt): bigint {
  const scaled = gas * BigInt(receipt.operatorFeeScalar ?? 0);
  const variable = receipt.daFootprintGasScalar ? scaled * 100n : scaled / 1_000_000n;
  return variable + BigInt(receipt.operatorFeeConstant ?? 0);
}

function opStack(transaction: Transaction, receipt: Receipt, baseFee: bigint): Translation {
  const gasUsed = BigInt(receipt.gasUsed);
  const l1Fee = BigInt(receipt.l1Fee ?? 0);
  const reserved = operatorFee(transaction.gasLimit, receipt);
  const owed = operatorFee(gasUsed, receipt);
  return {
    transaction: { ...transaction, balanceAdjustment: -l1Fee - reserved },
    receipt,
    comparesGas: true,
    credits: [
      [BASE_FEE_VAULT, gasUsed * baseFee],
      [L1_FEE_VAULT, l1Fee],
      [OPERATOR_FEE_VAULT, owed],
      [transaction.from, reserved - owed],
    ],
  };
}

/** Arbitrum takes its L1 fee out of the gas before the EVM starts, and charges no tip. */
function arbitrum(transaction: Transaction, receipt: Receipt, baseFee: bigint): Translation {
  const l1Gas = BigInt(receipt.gasUsedForL1 ?? 0);
  return {
    transaction: {
      ...transaction,
      gasLimit: transaction.gasLimit - l1Gas,
      maxFeePerGas: baseFee,
      maxPriorityFeePerGas: 0n,
      balanceAdjustment: -l1Gas * baseFee,
    },
    receipt: { ...receipt, gasUsed: toQuantity(BigInt(receipt.gasUsed) - l1Gas) },
    comparesGas: true,
    credits: [],
  };
}

export async function translate(
  mined: MinedTransaction,
  receipt: Receipt,
  { family, block, state }: { family: Family; block: BlockEnv; state: StateReader },
): Promise<Translation> {
  if (isDeposit(mined)) return deposit(mined, receipt, state);
  if (Number(mined.type ?? 0) > LAST_ETHEREUM_TYPE) {
    throw new CredibleError(`its type, ${mined.type}, is not one that can be replayed`);
  }
  const transaction = transactionOf(mined);
  if (family === "op-stack") return opStack(transaction, receipt, block.baseFee);
  if (family === "arbitrum") return arbitrum(transaction, receipt, block.baseFee);
  // Other rollups, such as Scroll, also state a data fee in the receipt.
  const balanceAdjustment = -BigInt(receipt.l1Fee ?? 0);
  return {
    transaction: { ...transaction, balanceAdjustment },
    receipt,
    comparesGas: true,
    credits: [],
  };
}
