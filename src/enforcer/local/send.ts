import type { Hex } from "../../chain/hex";
import { ask, type RpcRequest } from "../../chain/rpc";
import { OSAKA_GAS_CAP } from "../../chain/rules";
import type { InvalidTransactionError } from "../../engine/evm/transact";
import { CredibleError } from "../../errors";
import { DivergenceError } from "../errors";
import { paramsOf } from "../methods";
import type { Ruling } from "../referee";
import type { Submission } from "../submission";
import { minedHashOf } from "./confirm";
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
export async function sendJudged(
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

  await chain.pinIfRead(judgement.executed.block);
  const hash = (await watch.loud.request(submission.request).catch(async (error: unknown) => {
    const mined = minedHashOf(error);
    await (mined === undefined ? undo() : confirmOrUndo(mined));
    throw error;
  })) as Hex;
  await confirmOrUndo(hash);
  return hash;
}

/** Lets Hardhat refuse an invalid send in its own words. Should it accept, that is undone. */
export async function sendInvalid(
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
