import { type Log, receiptDifference } from "../../chain/receipt";
import type { StateReader, Write } from "../../chain/state";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { type AssertionSet, judge, type Judgement } from "../../engine/judge";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError } from "../../errors";
import type { MinedTransaction, Receipt } from "../node/shapes";
import { type Credit, isDeposit, translate, type Translation } from "./chain-families";
import { NotModelledError } from "./native-contracts";
import type { Family } from "./schedules";

export interface ReplayEnv extends ExecutionEnv {
  readonly family: Family;
  readonly development: boolean;
}

export interface Replayed {
  /** Absent for a deposit that failed before it reached the EVM. */
  readonly judgement?: Judgement;
  readonly writes: readonly Write[];
  readonly credits: readonly Credit[];
  /** Why its assertions could not run, although the transaction itself could. */
  readonly fault?: string;
}

/** A deposit is included even when it is invalid: its mint and its nonce stand. */
async function failedDeposit({ transaction }: Translation, state: StateReader): Promise<Replayed> {
  const { from: address, balanceAdjustment = 0n } = transaction;
  const sender = await state.account(address);
  const account = { ...sender, nonce: sender.nonce + 1n };
  return {
    writes: [{ kind: "account", address, account }],
    credits: [[address, balanceAdjustment]],
  };
}

async function confirmed(
  translation: Translation,
  executionEnv: ExecutionEnv,
  assertionSet: AssertionSet,
): Promise<Replayed> {
  const { transaction, receipt, comparesGas, gasFloor = 0n, nodeLogsAs } = translation;
  const judgement = await judge(transaction, executionEnv, assertionSet);
  const { success, logs, gasUsed, journal } = judgement.trace;
  const shortfall = gasFloor > gasUsed ? gasFloor - gasUsed : 0n;
  const isCompared = ({ address }: Log): boolean => address !== nodeLogsAs;
  const difference = receiptDifference(
    {
      success,
      logs: logs.filter(isCompared),
      gasUsed: comparesGas ? gasUsed + shortfall : BigInt(receipt.gasUsed),
    },
    { ...receipt, logs: receipt.logs.filter(isCompared) },
  );
  const credits: Credit[] = [
    ...translation.credits,
    ...(translation.corrections ?? []),
    [transaction.from, -shortfall * executionEnv.block.baseFee],
  ];
  if (difference === undefined) return { judgement, writes: journal, credits };
  throw new CredibleError(
    `under ${executionEnv.rules.hardfork} rules the replay departs from the receipt: ${difference}`,
  );
}

/** Judges a mined transaction. Throws unless the replay agrees with its receipt. */
export async function replayTransaction(
  mined: MinedTransaction,
  receipt: Receipt,
  executionEnv: ReplayEnv,
  assertionSet: AssertionSet,
): Promise<Replayed> {
  const translation = await translate(mined, receipt, executionEnv);
  try {
    return await confirmed(translation, executionEnv, assertionSet);
  } catch (error) {
    if (error instanceof InvalidTransactionError && isDeposit(mined) && !Number(receipt.status)) {
      return failedDeposit(translation, executionEnv.state);
    }
    if (error instanceof NotModelledError && assertionSet.registrations.length > 0) {
      // If only an assertion asked for it, the state is known for the rest of the block.
      const alone = await confirmed(translation, executionEnv, {
        ...assertionSet,
        registrations: [],
      });
      return { ...alone, fault: `an assertion cannot be run: ${error.message}` };
    }
    if (!executionEnv.development) throw error;
    // A development node does not say whether it limits the size of code; its receipts show it.
    const rules = { ...executionEnv.rules, unlimitedCodeSize: true };
    return confirmed(translation, { ...executionEnv, rules }, assertionSet);
  }
}
