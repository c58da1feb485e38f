import type { Common } from "@ethereumjs/common";
import { createTx, type TypedTransaction, type TypedTxData } from "@ethereumjs/tx";
import { EthereumJSError } from "@ethereumjs/util";
import { runTx } from "@ethereumjs/vm";
import { toBeArray } from "ethers";

import { toHex } from "../../chain/hex";
import type { Rules } from "../../chain/rules";
import type { Authorization, Transaction } from "../../chain/transaction";
import { CredibleError, messageOf } from "../../errors";
import type { Execution } from "./execution";
import { withEvm } from "./pooled-evm";
import { evmAddress } from "./evm-address";

/** No block could include the transaction: its nonce, funds, fee, gas limit or type is wrong. */
export class InvalidTransactionError extends CredibleError {
  constructor(readonly reason: string) {
    super(`The transaction is not valid: ${reason}`);
  }
}

/** ethereumjs wants the numbers of an authorization as their shortest bytes. */
function shortest({ address, chainId, nonce, yParity, r, s }: Authorization): Authorization {
  const trim = (quantity: string): string => toHex(toBeArray(BigInt(quantity)));
  const signature = { yParity: trim(yParity), r: trim(r), s: trim(s) };
  return { address, chainId: trim(chainId), nonce: trim(nonce), ...signature };
}

function unsigned(transaction: Transaction, rules: Rules, common: Common): TypedTransaction {
  const { type, chainId = rules.chainId, maxFeePerGas, maxPriorityFeePerGas } = transaction;
  if (chainId !== rules.chainId) {
    throw new InvalidTransactionError(`it is for chain ${chainId}, not chain ${rules.chainId}`);
  }
  const { nonce, gasLimit, to, value, data, accessList } = transaction;
  const { maxFeePerBlobGas, blobVersionedHashes } = transaction;
  try {
    const fields: Record<string, unknown> = { type, nonce, gasLimit, value, data };
    if (to !== undefined) fields.to = evmAddress(to).bytes;
    if (type < 2) fields.gasPrice = maxFeePerGas;
    else Object.assign(fields, { maxFeePerGas, maxPriorityFeePerGas });
    if (type > 0) Object.assign(fields, { chainId, accessList });
    if (type === 3) Object.assign(fields, { maxFeePerBlobGas, blobVersionedHashes });
    if (type === 4) fields.authorizationList = transaction.authorizationList?.map(shortest);
    const options = { common, freeze: false, allowUnlimitedInitCodeSize: rules.unlimitedCodeSize };
    const tx = createTx(fields as TypedTxData, options);
    const sender = evmAddress(transaction.from);
    tx.getSenderAddress = () => sender;
    // Only a frozen transaction remembers the price of its data, which is asked for repeatedly.
    return Object.freeze(tx) as TypedTransaction;
  } catch (error) {
    throw invalid(error);
  }
}

function invalid(error: unknown): InvalidTransactionError {
  return new InvalidTransactionError(messageOf(error).replace(/ \((vm hf|tx type)=.*/s, ""));
}

/** Runs a whole transaction in the execution's world, and gives the gas that its receipt shows. */
export async function transact(
  transaction: Transaction,
  rules: Rules,
  execution: Execution,
): Promise<bigint> {
  const { world, block } = execution;
  const { from, balanceAdjustment, feeExempt } = transaction;
  return withEvm(rules, execution, async (evm) => {
    const tx = unsigned(transaction, rules, evm.common);
    if (balanceAdjustment) {
      const balance = (await world.account(from)).balance + balanceAdjustment;
      if (balance < 0n) throw new InvalidTransactionError("the sender cannot pay the data fee");
      await world.updateAccount(from, { balance });
    }
    evm.state.hideNextCode = evm.state.reportAbsence = true;
    try {
      const result = await runTx(evm.vm, {
        tx,
        block: evm.block(feeExempt ? 0n : block.baseFee),
        skipHardForkValidation: true,
        skipBlockGasLimitValidation: feeExempt,
      });
      return result.totalGasSpent;
    } catch (error) {
      // Absence is reported only until the first frame opens, and validation is over by then.
      const duringValidation = evm.state.reportAbsence && error instanceof EthereumJSError;
      throw duringValidation ? invalid(error) : error;
    }
  });
}
