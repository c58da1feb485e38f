import type { Hex } from "../../chain/hex";
import { ask, type RpcRequest } from "../../chain/rpc";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { readSend, type Submission } from "../submission";
import { sendAmongWaiting } from "./among-waiting";
import { bypass } from "./bypass";
import type { Pending } from "./chain";
import { confirmBlock } from "./confirm";
import type { LocalParts } from "./parts";
import { sendInvalid, sendJudged } from "./send";

async function sendAlone(
  parts: LocalParts,
  submission: Submission,
  pending: Pending,
): Promise<Hex> {
  const { court, chain, referee } = parts;
  const ruling = await referee.rule(submission.transaction, pending, court.ledger.entries.once);
  court.ledger.takeOnce();
  if (!ruling.admitted) return referee.turnAway(ruling, submission);
  return sendJudged(parts, submission, ruling, (hash) =>
    confirmBlock([{ hash, ruling }], chain, referee),
  );
}

/** Judges a send under automine, and passes it on if it is admitted. */
export async function automine(parts: LocalParts, request: RpcRequest): Promise<Hex> {
  const { court, chain, watch } = parts;
  const othersWait =
    watch.mayHaveWaiting && (await ask<unknown[]>(chain.rpc, "eth_pendingTransactions")).length > 0;
  const bypassed = othersWait ? undefined : await bypass(parts, request);
  if (bypassed !== undefined) return bypassed;

  const pending = await chain.pending();
  try {
    const submission = await readSend(request, {
      rpc: chain.rpc,
      executionEnv: pending,
      complete: court.setup.complete,
      nextNonce: async (sender) =>
        othersWait
          ? BigInt(await ask<Hex>(chain.rpc, "eth_getTransactionCount", sender, "pending"))
          : (await pending.state.account(sender)).nonce,
    });
    const { from } = submission.transaction;
    if (!submission.signed && !watch.impersonated.has(from) && !(await chain.holdsKeyOf(from))) {
      throw new InvalidTransactionError("the network holds no key for its sender");
    }
    return await (othersWait ? sendAmongWaiting : sendAlone)(parts, submission, pending);
  } catch (error) {
    if (error instanceof InvalidTransactionError) return sendInvalid(parts, request, error);
    throw error;
  }
}
