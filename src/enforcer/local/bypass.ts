import { blockEnvOf, fetchBlock } from "../../chain/block";
import { type Address, type Hex, isHexAddress, toQuantity } from "../../chain/hex";
import type { RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import type { Rules } from "../../chain/rules";
import { transactionOf } from "../../chain/transaction";
import { type AssertionSet, judge, type Judgement } from "../../engine/judge";
import { firesNothing } from "../../engine/reachability";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import { isRecord } from "../../registration/fields";
import { paramsOf } from "../methods";
import type { WaitingTransaction } from "./chain";
import { minedHashOf } from "./confirm";
import type { LocalParts } from "./parts";

function addressIn(value: unknown): Address | undefined {
  return isHexAddress(value) ? value.toLowerCase() : undefined;
}

/** Judges a mined transaction after all, when somebody asks for its explanation. */
async function judgeMined(
  hash: Hex,
  rpc: Rpc,
  rules: Rules,
  assertionSet: AssertionSet,
): Promise<Judgement> {
  const receipt = await ask<RpcReceipt | null>(rpc, "eth_getTransactionReceipt", hash);
  if (receipt === null) {
    throw new CredibleError(
      `Transaction ${hash} could reach no assertion, so no trace was kept, and it has since been reverted away. Explain it before the chain is rolled back.`,
    );
  }
  const block = await fetchBlock<WaitingTransaction>(rpc, receipt.blockNumber, true);
  const state = rpcState(rpc, toQuantity(BigInt(block.number) - 1n));
  return judge(
    transactionOf(block.transactions[0]!),
    { rules, block: blockEnvOf(block, rpc), state },
    assertionSet,
  );
}

/**
 * Passes on, unexecuted, a send that provably reaches no assertion: a plain transfer of ETH or of a
 * token that makes no calls. Gives nothing when there is no such proof. The mempool must be empty.
 */
export async function bypass(
  { court, chain, referee, watch }: LocalParts,
  request: RpcRequest,
): Promise<Hex | undefined> {
  const [fields] = paramsOf(request);
  if (request.method !== "eth_sendTransaction" || !isRecord(fields)) return undefined;
  if (fields.authorizationList || court.ledger.entries.once.length > 0) return undefined;
  const [from, to] = [addressIn(fields.from), addressIn(fields.to)];
  const assertionSet = referee.assertionSet();
  if (!from || !to || !firesNothing(from, to, assertionSet) || !(await chain.isSelfContained(to)))
    return undefined;

  const rules = await chain.rules();
  const record = (hash: Hex, success: boolean): void => {
    chain.advanceUnseen([from, to]);
    const verdict = {
      status: success ? "skipped" : "reverted",
      runs: [],
      warnings: [],
      hash,
    } satisfies Verdict;
    court.history.add({ verdict, simulated: false }, () =>
      judgeMined(hash, chain.rpc, rules, assertionSet),
    );
    court.emit("verdict", verdict);
  };
  const hash = (await watch.loud.request(request).catch((error: unknown) => {
    const mined = minedHashOf(error);
    if (mined === undefined) chain.forget();
    else record(mined, false);
    throw error;
  })) as Hex;
  const success =
    watch.initial.throwsOnFailure ||
    BigInt((await ask<RpcReceipt>(chain.rpc, "eth_getTransactionReceipt", hash)).status) === 1n;
  record(hash, success);
  return hash;
}
