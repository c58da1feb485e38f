import type { Hex } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import { ask, type Rpc } from "../../chain/rpc";
import type { Transaction } from "../../chain/transaction";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { execute, type Stage } from "../../engine/trace/execute";
import { placeOf } from "../place";

/** A transaction that offers less than the base fee will wait until that has fallen. */
function affordable(stage: Stage, { maxFeePerGas }: Transaction): Stage {
  if (maxFeePerGas >= stage.block.baseFee) return stage;
  return { ...stage, block: { ...stage.block, baseFee: maxFeePerGas } };
}

async function applied(transaction: Transaction, stage: Stage, state: Overlay): Promise<boolean> {
  try {
    state.apply((await execute(transaction, affordable({ ...stage, state }, transaction))).journal);
    return true;
  } catch (error) {
    if (error instanceof InvalidTransactionError) return false;
    throw error;
  }
}

/** What this process has broadcast and the node has not mined yet. */
export class InFlight {
  /** By sender and nonce, in the order of sending. A replacement takes its original's place. */
  private readonly waiting = new Map<string, { hash: Hex; transaction: Transaction }>();

  constructor(private readonly rpc: Rpc) {}

  add(hash: Hex, transaction: Transaction): void {
    this.waiting.set(placeOf(transaction), { hash, transaction });
  }

  /** Where `next` is judged: on the latest state, after the transactions that we sent before it. */
  async stageFor(next: Transaction, latest: Stage): Promise<{ stage: Stage; warnings: string[] }> {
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
    return { stage: affordable({ ...latest, state }, next), warnings: [...warnings] };
  }
}
