import { LRUCache } from "lru-cache";

import { fetchBlock, type RpcBlock } from "../../chain/block";
import { detectHardfork, refuseAmsterdam } from "../../chain/detect-hardfork";
import { unknownFieldsOf } from "../../chain/header-fields";
import type { Address, Hex } from "../../chain/hex";
import { CachedState } from "../../chain/overlay";
import { type Outcome, receiptDifference, type RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import type { Rules } from "../../chain/rules";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError, messageOf } from "../../errors";
import { warnOnce } from "../../report/console";
import { printable } from "../../report/text";
import type { Included, Network, PreparedSend, Sent } from "../network";
import { readSend } from "../parse-send-request";
import type { EnforcerSetup } from "../host-setup";
import type { Judged } from "../transaction-judge";
import type { VerdictHistory } from "../verdict-history";
import { guessNextBlock } from "./next-block";
import { UnminedSends } from "./unmined-sends";

/** How many broadcasts we can still hold against their receipts. */
const MOST_EXPECTED = 1000;

function warnOfUnknownFields(header: RpcBlock, { hardfork }: Rules): void {
  const fields = printable(unknownFieldsOf(header).join(", ").slice(0, 200));
  if (fields === "") return;
  warnOnce(
    `This network's blocks have header fields that we do not know (${fields}). Its sends are ` +
      `judged as on ${hardfork}, which is wrong if those fields come with other rules.`,
  );
}

/** A network that we do not control. This process's sends to it are judged on its latest state. */
export class RemoteNetwork implements Network {
  private knownRules?: Rules;
  private readonly unmined: UnminedSends;
  private readonly expected = new LRUCache<Hex, Outcome>({ max: MOST_EXPECTED });

  constructor(
    readonly rpc: Rpc,
    private readonly complete: EnforcerSetup["complete"],
    private readonly history: VerdictHistory,
  ) {
    this.unmined = new UnminedSends(rpc);
  }

  async rules(): Promise<Rules> {
    return (this.knownRules ??= {
      chainId: BigInt(await ask<Hex>(this.rpc, "eth_chainId")),
      hardfork: await detectHardfork(this.rpc),
    });
  }

  async executionEnv(): Promise<ExecutionEnv> {
    const rules = await this.rules();
    const latest = await fetchBlock(this.rpc, "latest");
    // The hardfork was detected once, and the chain may have moved past it since.
    refuseAmsterdam(latest);
    warnOfUnknownFields(latest, rules);
    // Many nodes have no pending block, and we can do without.
    const pending = await ask<RpcBlock | null>(
      this.rpc,
      "eth_getBlockByNumber",
      "pending",
      false,
    ).catch(() => null);
    const state = new CachedState(rpcState(this.rpc, latest.number));
    return { rules, block: guessNextBlock(latest, pending, this.rpc), state };
  }

  async takeControl(): Promise<void> {}

  async recentAccounts(): Promise<Address[]> {
    return [];
  }

  forward(request: RpcRequest): Promise<unknown> {
    if (request.method.endsWith("_reset")) this.knownRules = undefined;
    return this.rpc.request(request);
  }

  async refuseMethod({ method }: RpcRequest): Promise<never> {
    throw new CredibleError(
      `${method} cannot be judged, so nothing was broadcast. While assertions are registered, ` +
        "send with eth_sendTransaction or eth_sendRawTransaction.",
    );
  }

  async prepare(request: RpcRequest): Promise<PreparedSend> {
    const { rpc, complete } = this;
    const latest = await this.executionEnv();
    const nextNonce = async (sender: Address): Promise<bigint> =>
      BigInt(await ask<Hex>(rpc, "eth_getTransactionCount", sender, "pending"));
    const submission = await readSend(request, { rpc, executionEnv: latest, complete, nextNonce });
    return { submission, ...(await this.unmined.executionEnvFor(submission.transaction, latest)) };
  }

  async refuseUnjudged(_request: RpcRequest, cause: unknown): Promise<never> {
    throw new CredibleError(
      `The transaction could not be judged, so it was not broadcast. ${messageOf(cause)}`,
      { cause },
    );
  }

  caveatsOf({ warnings }: PreparedSend, { judgement }: Judged): readonly string[] {
    if (judgement.trace.success) return warnings;
    return [
      ...warnings,
      "A transaction fails on the latest state, so no assertion ran. If it succeeds when mined, it is unchecked.",
    ];
  }

  async send({ submission }: PreparedSend, { judgement }: Judged): Promise<Sent> {
    try {
      return { hash: (await this.rpc.request(submission.request)) as Hex };
    } catch (error) {
      if (judgement.trace.success) throw error;
      // A Hardhat node throws for a transaction that it mined as failed.
      return { failure: error as Error };
    }
  }

  async confirm({ submission }: PreparedSend, included: readonly Included[]): Promise<void> {
    for (const { hash, judged } of included) {
      const { success, gasUsed, logs } = judged.judgement.trace;
      this.unmined.add(hash, submission.transaction);
      this.expected.set(hash, { success, gasUsed, logs });
    }
  }

  /** Here a difference is no fault, and an error after the broadcast would invite a second send. */
  sawReceipt(receipt: unknown): void {
    const { transactionHash: hash } = receipt as RpcReceipt;
    const expected = this.expected.get(hash);
    this.expected.delete(hash);
    const difference = expected && receiptDifference(expected, receipt as RpcReceipt);
    if (difference === undefined) return;
    const warning = `Transaction ${hash} did not run as it was judged (${difference}), so its verdict does not cover what was mined.`;
    this.history.byHash(hash)?.verdict.warnings.push(warning);
    warnOnce(warning);
  }
}
