import { blockEnvOf, fetchBlock } from "../../chain/block";
import { type Address, type Hex, isHexAddress, toQuantity } from "../../chain/hex";
import type { RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import type { Rules } from "../../chain/rules";
import { transactionOf } from "../../chain/transaction";
import { type AssertionSet, judge, type Judgement } from "../../engine/judge";
import { firesNothing } from "../../engine/reachability";
import { CredibleError } from "../../errors";
import { isRecord } from "../../registration/fields";
import type { RegistrationStore } from "../registration-store";
import { paramsOf } from "../classify-methods";
import type { VerdictRecorder } from "../verdict-recorder";
import type { WaitingTransaction } from "./chain-cache";
import type { LocalNetwork } from "./local-network";
import { minedHashOf } from "./compare-receipts";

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
 * Passes on, unexecuted, a send that provably reaches no assertion: a plain transfer of ETH, or of a
 * token that makes no calls.
 */
export class SkipExecution {
  constructor(
    private readonly network: LocalNetwork,
    private readonly store: RegistrationStore,
    private readonly recorder: VerdictRecorder,
  ) {}

  /** Sends nothing, and gives nothing, when there is no such proof. The mempool must be empty. */
  async send(request: RpcRequest): Promise<Hex | undefined> {
    const { rpc, logged, chain, settings } = this.network;
    const [fields] = paramsOf(request);
    if (request.method !== "eth_sendTransaction" || !isRecord(fields)) return undefined;
    if (fields.authorizationList || this.store.entries.once.length > 0) return undefined;
    const [from, to] = [addressIn(fields.from), addressIn(fields.to)];
    if (!from || !to) return undefined;
    const assertionSet = this.store.assertionSet();
    const isUnreachable = async (): Promise<boolean> =>
      firesNothing(
        { address: from, code: await chain.codeOf(from) },
        { address: to, code: await chain.codeOf(to) },
        assertionSet,
      );
    if (!(await isUnreachable())) return undefined;
    await chain.beforeSkip();
    // That may have shown the code to be out of date.
    if (!(await isUnreachable())) return undefined;

    const rules = await chain.rules();
    const record = async (hash: Hex, success: boolean): Promise<void> => {
      await chain.afterSkip([from, to]);
      this.recorder.skipped(hash, success, () => judgeMined(hash, rpc, rules, assertionSet));
    };
    const hash = (await logged.request(request).catch(async (error: unknown) => {
      const mined = minedHashOf(error);
      if (mined !== undefined) await record(mined, false);
      throw error;
    })) as Hex;
    const success =
      settings.initial.throwsOnFailure ||
      BigInt((await ask<RpcReceipt>(rpc, "eth_getTransactionReceipt", hash)).status) === 1n;
    await record(hash, success);
    return hash;
  }
}
