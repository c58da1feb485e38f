import type { Hex } from "../../chain/hex";
import { ask, type RpcRequest } from "../../chain/rpc";
import { OSAKA_GAS_CAP } from "../../chain/rules";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { CredibleError } from "../../errors";
import { DivergenceError } from "../errors";
import { paramsOf } from "../methods";
import type { Ruling } from "../referee";
import { readSend, type Submission } from "../submission";
import { placeOf } from "./block-builder";
import { bypass } from "./bypass";
import type { Pending } from "./chain";
import { confirmBlock, minedHashOf } from "./confirm";
import type { LocalParts } from "./parts";

const QUANTITY = /^0x(0|[1-9a-f][0-9a-f]*)$/i;
const QUANTITY_FIELDS = [
  "gas",
  "gasPrice",
  "maxFeePerGas",
  "maxPriorityFeePerGas",
  "value",
  "nonce",
  "chainId",
  "type",
];

/** Whether Hardhat may have an objection of its own to a transaction that our EVM accepts. */
function isUnusual({ transaction, request, signed }: Submission): boolean {
  if (transaction.type > 2 || transaction.gasLimit > OSAKA_GAS_CAP) return true;
  if (signed) return false;
  const fields = paramsOf(request)[0] as Record<string, unknown>;
  return QUANTITY_FIELDS.some((key) => {
    const value = fields[key] ?? "0x0";
    return typeof value !== "string" || !QUANTITY.test(value);
  });
}

/** Sends a transaction that is to be mined at once, in the block that was judged. */
async function sendJudged(
  { chain, watch }: LocalParts,
  submission: Submission,
  { judgement }: Ruling,
  confirm: (hash: Hex) => Promise<void>,
): Promise<Hex> {
  // Hardhat keeps a snapshot for good, so we take one only where we may need it: a refused send
  // would leave the clock pinned, and one that fails only for us would be mined with no run at all.
  const doubtful = isUnusual(submission) || judgement.status === "reverted";
  const snapshot = doubtful ? await ask<Hex>(chain.rpc, "evm_snapshot") : undefined;
  const undo = async (): Promise<boolean> => {
    chain.forget();
    return snapshot !== undefined && ask<boolean>(chain.rpc, "evm_revert", snapshot);
  };
  const confirmOrUndo = (hash: Hex): Promise<void> =>
    confirm(hash).catch(async (error: unknown) => {
      if (error instanceof DivergenceError && (await undo()))
        error.message += " The block was undone.";
      throw error;
    });

  await chain.pin(judgement.scene.block.timestamp);
  const hash = (await watch.loud.request(submission.request).catch(async (error: unknown) => {
    const mined = minedHashOf(error);
    await (mined === undefined ? undo() : confirmOrUndo(mined));
    throw error;
  })) as Hex;
  await confirmOrUndo(hash);
  return hash;
}

/** Lets Hardhat refuse an invalid send in its own words. Should it accept, that is undone. */
async function sendInvalid(
  { chain, watch }: LocalParts,
  request: RpcRequest,
  cause: InvalidTransactionError,
): Promise<never> {
  const snapshot = await ask<Hex>(chain.rpc, "evm_snapshot");
  try {
    await watch.loud.request(request);
  } catch (error) {
    if (minedHashOf(error) === undefined) throw error;
  } finally {
    await ask(chain.rpc, "evm_revert", snapshot);
    chain.forget();
  }
  throw new CredibleError(
    `Hardhat accepted a transaction that could not be judged (${cause.reason}), so it was undone. ` +
      "This is a fault in hardhat-credible; please report it.",
    { cause },
  );
}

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

/**
 * Hardhat mines a send together with whatever waits from a time when automine was off. To learn the
 * order, the send joins the mempool first; once that is vetted, it is taken out and really sent.
 */
async function sendAmongWaiting(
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
    court.ledger.bindOnce(placeOf({ from, nonce: nonce.toString() }));
    const vetted = await builder.vet(hash).catch(async (error: unknown) => {
      await ask(chain.rpc, "hardhat_dropTransaction", hash);
      throw error;
    });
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
      stage: pending,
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
