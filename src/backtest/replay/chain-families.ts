// How other chains depart from Ethereum in what a transaction pays and what its receipt shows.
import { type BlockEnv, blockEnvOf } from "../../chain/block";
import { type Address, toAddress, toQuantity } from "../../chain/hex";
import type { Log } from "../../chain/receipt";
import type { Rpc } from "../../chain/rpc";
import { isAtLeast } from "../../chain/rules";
import type { StateReader } from "../../chain/state";
import { freeTransaction, type Transaction, transactionOf } from "../../chain/transaction";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { Header, MinedTransaction, Receipt } from "../node/shapes";
import { NotModelledError } from "./native-contracts";
import type { ParentState } from "./parent-state";
import type { Family } from "./schedules";

export interface BlockBody {
  readonly transactions: readonly MinedTransaction[];
  readonly receipts: readonly Receipt[];
}

export type Credit = readonly [Address, bigint];

/** A mined transaction in the engine's terms. */
export interface Translation {
  readonly transaction: Transaction;
  /** What the replay must agree with. */
  readonly receipt: Receipt;
  /** False where the receipt's figure is a convention, and not what the EVM used. */
  readonly comparesGas: boolean;
  /** What the chain adds to balances after the transaction, beyond what the engine does. */
  readonly credits: readonly Credit[];
  /** Undoes what the engine pays and the chain does not. */
  readonly corrections?: readonly Credit[];
  /** The gas that is charged if the EVM uses less. */
  readonly gasFloor?: bigint;
  /** The node adds logs in this address's name, so those are not compared. */
  readonly nodeLogsAs?: Address;
}

/** The last of Ethereum's types. */
const SET_CODE_TYPE = 4;
const OP_DEPOSIT = 0x7e;
const ARBITRUM_INTERNAL = 0x6a;

const BASE_FEE_VAULT = "0x4200000000000000000000000000000000000019";
const L1_FEE_VAULT = "0x420000000000000000000000000000000000001a";
const OPERATOR_FEE_VAULT = "0x420000000000000000000000000000000000001b";

const POLYGON_TOKEN = toAddress(0x1010n);
/** LogFeeTransfer, whose indexed fields are the token, the payer and the recipient. */
const POLYGON_FEE_TOPIC = "0x4dfe1bbbcf077ddc3e01291eea2d5c70c2b422b415d95645b9adcfd678cb1d63";

/** BSC collects a block's fees here, until its validator passes them on. */
const BSC_FEE_ACCOUNT = "0xfffffffffffffffffffffffffffffffffffffffe";
const BSC_VALIDATOR_GAS = 2n ** 63n - 1n;

export function isDeposit({ type }: MinedTransaction): boolean {
  return Number(type) === OP_DEPOSIT;
}

/** Arbitrum's first transaction of a block, which runs no code and changes only ArbOS's own state. */
export function isArbosInternal({ type }: MinedTransaction, family: Family): boolean {
  return family === "arbitrum" && Number(type) === ARBITRUM_INTERNAL;
}

function isFromValidator({ gas }: MinedTransaction): boolean {
  return BigInt(gas) === BSC_VALIDATOR_GAS;
}

/**
 * Whether a tracer's diff shows all that the transaction did. It cannot show that an EIP-7702
 * delegation was removed, nor what a chain does around a transaction of its own.
 */
export function isOrdinary(mined: MinedTransaction): boolean {
  return Number(mined.type ?? 0) < SET_CODE_TYPE && !isFromValidator(mined);
}

function polygonFeeLog({ receipts }: BlockBody): Log | undefined {
  return receipts
    .flatMap(({ logs }) => logs.slice(-1))
    .find(({ address, topics }) => address === POLYGON_TOKEN && topics[0] === POLYGON_FEE_TOPIC);
}

/** Of a chain that we have no id for. */
export function familyShownBy(header: Header, body?: BlockBody): Family {
  const opening = Number(body?.transactions[0]?.type);
  if (body?.transactions.some(isDeposit)) return "op-stack";
  if (opening === ARBITRUM_INTERNAL || (header.l1BlockNumber && header.sendRoot)) return "arbitrum";
  if (header.blockGasCost) return "avalanche";
  if (body?.transactions.some(isFromValidator)) return "bsc";
  return body && polygonFeeLog(body) ? "polygon" : "ethereum";
}

export function environmentOf(
  block: BlockBody & { header: Header; family: Family; state: ParentState },
  rpc: Rpc,
): BlockEnv {
  const { header, state, family } = block;
  if (family === "arbitrum") {
    // Code sees L1's block numbers there, and for their hashes values of ArbOS's own.
    return {
      ...blockEnvOf({ ...header, number: header.l1BlockNumber ?? header.number }, rpc),
      hashOf: () => Promise.reject(new NotModelledError("BLOCKHASH on Arbitrum")),
    };
  }
  // Polygon's fees need not go to the block's signer.
  const recipient = family === "polygon" ? polygonFeeLog(block)?.topics[3] : undefined;
  const miner = recipient ? toAddress(BigInt(recipient)) : header.miner;
  return { ...blockEnvOf({ ...header, miner }, rpc), hashOf: (old) => state.hashOf(old) };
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

/** EIP-7623 */
function calldataFloor({ data }: Transaction): bigint {
  return BigInt(data.reduce((gas, byte) => gas + (byte === 0 ? 10 : 40), 21_000));
}

/** Arbitrum takes its L1 fee out of the gas before the EVM starts, and charges no tip. */
function arbitrum(
  transaction: Transaction,
  receipt: Receipt,
  { rules, block: { baseFee } }: ExecutionEnv,
): Translation {
  const l1Gas = BigInt(receipt.gasUsedForL1 ?? 0);
  const gasUsed = BigInt(receipt.gasUsed) - l1Gas;
  // Only a receipt shows whether the chain's owner has switched the floor on.
  const isAtFloor =
    isAtLeast(rules.hardfork, "prague") &&
    [gasUsed, gasUsed + l1Gas].includes(calldataFloor(transaction));
  return {
    transaction: {
      ...transaction,
      gasLimit: transaction.gasLimit - l1Gas,
      maxFeePerGas: baseFee,
      maxPriorityFeePerGas: 0n,
      balanceAdjustment: -l1Gas * baseFee,
    },
    receipt: { ...receipt, gasUsed: toQuantity(gasUsed) },
    comparesGas: true,
    credits: [],
    gasFloor: isAtFloor ? gasUsed : undefined,
  };
}

/**
 * A validator's transaction is a bare call, with no fee and no intrinsic gas. The one that carries
 * value passes on the block's fees.
 */
async function bscValidator(
  transaction: Transaction,
  receipt: Receipt,
  { block, state }: ExecutionEnv,
): Promise<Translation> {
  const fees = transaction.value > 0n ? (await state.account(BSC_FEE_ACCOUNT)).balance : 0n;
  const feeExempt = transaction.maxFeePerGas === 0n;
  return {
    transaction: { ...transaction, gasLimit: block.gasLimit, feeExempt, balanceAdjustment: fees },
    receipt,
    comparesGas: !feeExempt,
    credits: [[BSC_FEE_ACCOUNT, -fees]],
  };
}

function tipOf(transaction: Transaction, receipt: Receipt, baseFee: bigint): bigint {
  const { maxFeePerGas, maxPriorityFeePerGas: offered } = transaction;
  const room = maxFeePerGas - baseFee;
  return BigInt(receipt.gasUsed) * (offered < room ? offered : room);
}

export async function translate(
  mined: MinedTransaction,
  receipt: Receipt,
  executionEnv: ExecutionEnv & { readonly family: Family },
): Promise<Translation> {
  const { family, block, state } = executionEnv;
  if (isDeposit(mined)) return deposit(mined, receipt, state);
  if (Number(mined.type ?? 0) > SET_CODE_TYPE) {
    throw new CredibleError(`its type, ${mined.type}, is not one that can be replayed`);
  }
  const transaction = transactionOf(mined);
  const plain: Translation = {
    // Other rollups, such as Scroll, also state a data fee in the receipt.
    transaction: { ...transaction, balanceAdjustment: -BigInt(receipt.l1Fee ?? 0) },
    receipt,
    comparesGas: true,
    credits: [],
  };
  switch (family) {
    case "ethereum":
      return plain;
    case "op-stack":
      return opStack(transaction, receipt, block.baseFee);
    case "arbitrum":
      return arbitrum(transaction, receipt, executionEnv);
    case "polygon":
      return { ...plain, nodeLogsAs: POLYGON_TOKEN };
    case "avalanche":
      return { ...plain, credits: [[block.coinbase, BigInt(receipt.gasUsed) * block.baseFee]] };
    case "bsc": {
      if (isFromValidator(mined)) return bscValidator(transaction, receipt, executionEnv);
      const tip = tipOf(transaction, receipt, block.baseFee);
      return { ...plain, credits: [[BSC_FEE_ACCOUNT, tip]], corrections: [[block.coinbase, -tip]] };
    }
  }
}
