import type { Hex } from "../../chain/hex";
import { ask } from "../../chain/rpc";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { CredibleError } from "../../errors";
import { placeOf } from "../place";
import type { Submission } from "../submission";
import type { Pending } from "./chain";
import type { LocalParts } from "./parts";
import { sendJudged } from "./send";

/**
 * Hardhat mines a send together with whatever waits from a time when automine was off. To learn the
 * order, the send joins the mempool first; once that is vetted, it is taken out and really sent.
 */
export async function sendAmongWaiting(
  parts: LocalParts,
  submission: Submission,
  pending: Pending,
): Promise<Hex> {
  const { court, chain, referee, builder, watch } = parts;
  const { from, nonce, maxFeePerGas } = submission.transaction;
  if (nonce !== BigInt(await ask<Hex>(chain.rpc, "eth_getTransactionCount", from, "pending"))) {
    throw new InvalidTransactionError("its nonce is not the next");
  }
  if (maxFeePerGas < pending.block.baseFee)
    throw new InvalidTransactionError("its fee is below the base fee");

  await ask(chain.rpc, "evm_setAutomine", false);
  try {
    const hash = (await chain.rpc.request(submission.request)) as Hex;
    const place = placeOf({ from, nonce });
    const withdraw = async (error: unknown): Promise<never> => {
      await ask(chain.rpc, "hardhat_dropTransaction", hash);
      court.ledger.releaseOnce(place);
      throw error;
    };
    court.ledger.bindOnce(place);
    const vetted = await builder.vet(hash).catch(withdraw);
    if (vetted.unmet) {
      const message = `This send was not made, because of a transaction that waited before it. ${vetted.unmet.message}`;
      await withdraw(new CredibleError(message));
    }
    if (vetted.turnedAway) return await referee.turnAway(vetted.turnedAway, submission);

    const hashes = new Set(vetted.admitted.map((admitted) => admitted.hash));
    const own = vetted.admitted.find((admitted) => admitted.hash === hash);
    if (own === undefined || (await builder.hasMinable(hashes))) {
      // More than a block waits, which Hardhat would mine in the same call, unjudged; or a drop has
      // left the send behind a gap in its sender's nonces, where it stays.
      while (await builder.hasMinable()) await builder.build(() => ask(watch.loud, "evm_mine"));
      return hash;
    }
    await ask(chain.rpc, "hardhat_dropTransaction", hash);
    await ask(chain.rpc, "evm_setAutomine", true);
    return await sendJudged(parts, submission, own.ruling, () => builder.confirm(vetted));
  } finally {
    await ask(chain.rpc, "evm_setAutomine", true);
  }
}
