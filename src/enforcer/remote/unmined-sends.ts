import type { Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask, type Rpc } from "../../chain/rpc";
import type { Transaction } from "../../chain/transaction";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { execute, type ExecutionEnv } from "../../engine/trace/execute";
import { nonceKey } from "../nonce-key";

/** A transaction that offers less than the base fee will wait until that has fallen. */
function affordable(executionEnv: ExecutionEnv, { maxFeePerGas }: Transaction): ExecutionEnv {
  if (maxFeePerGas >= executionEnv.block.baseFee) return executionEnv;
  return { ...executionEnv, block: { ...executionEnv.block, baseFee: maxFeePerGas } };
}

async function applied(
  transaction: Transaction,
  executionEnv: ExecutionEnv,
  state: Overlay,
): Promise<boolean> {
  try {
    state.apply(
      (await execute(transaction, affordable({ ...executionEnv, state }, transaction))).journal,
    );
    return true;
  } catch (error) {
    if (error instanceof InvalidTransactionError) return false;
    throw error;
  }
}

/** What this process has broadcast and the node has not mined yet. */
export class UnminedSends {
  /** By sender and nonce, in the order of sending. A replacement takes its original's place. */
  private readonly waiting = new Map<string, { hash: Hex; transaction: Transaction }>();

  constructor(private readonly rpc: Rpc) {}

  add(hash: Hex, transaction: Transaction): void {
    this.waiting.set(nonceKey(transaction), { hash, transaction });
  }

  /** Where `next` is judged: on the latest state, after the transactions that we sent before it. */
  async executionEnvFor(
    next: Transaction,
    latest: ExecutionEnv,
  ): Promise<{ executionEnv: ExecutionEnv; warnings: string[] }> {
    const state = new Overlay(latest.state);
    const warnings = new Set<string>();
    for (const [place, { hash, transaction }] of this.waiting) {
      const { from, nonce } = transaction;
      const mined = (await latest.state.account(from)).nonce > nonce;
      if (mined || (await ask(this.rpc, "eth_getTransactionByHash", hash)) === null) {
        this.waiting.delete(place);
      } else if (from !== next.from || nonce < next.nonce) {
        if ((await applied(transaction, latest, state)) && from !== next.from) {
          warnings.add(
            "Transactions that this process sent from other accounts are not mined yet. This one " +
              "was judged after them, and may run otherwise if it is mined first.",
          );
        }
      }
    }

    const sender = await state.account(next.from);
    if (sender.nonce < next.nonce) {
      state.write({
        kind: "account",
        address: next.from,
        account: { ...sender, nonce: next.nonce },
      });
      warnings.add(
        `Earlier transactions of ${next.from} are not mined yet; this one was judged without them.`,
      );
    }
    return { executionEnv: affordable({ ...latest, state }, next), warnings: [...warnings] };
  }
}
