import { LRUCache } from "lru-cache";

import { fetchBlock, type RpcBlock } from "../../chain/block";
import { detectHardfork } from "../../chain/detect-hardfork";
import type { Hex } from "../../chain/hex";
import { CachedState } from "../../chain/overlay";
import { type Outcome, receiptDifference, type RpcReceipt } from "../../chain/receipt";
import { ask, type Rpc, type RpcRequest } from "../../chain/rpc";
import { rpcState } from "../../chain/rpc-state";
import type { Rules } from "../../chain/rules";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { CredibleError, messageOf } from "../../errors";
import { warnOnce } from "../../report/console";
import type { Court } from "../court";
import type { Gate } from "../gate";
import { isOtherSend, isSend } from "../methods";
import type { Referee, Ruling } from "../referee";
import { readSend, type Submission } from "../submission";
import { InFlight } from "./in-flight";
import { guessNextBlock } from "./next-block";

/** How many broadcasts we can still hold against their receipts. */
const MOST_EXPECTED = 1000;

/** Guards this process's sends to a network that we do not control, on its latest state. */
export class RemoteGate implements Gate {
  readonly rpc: Rpc;
  private knownRules?: Rules;
  private readonly inFlight: InFlight;
  private readonly expected = new LRUCache<Hex, Outcome>({ max: MOST_EXPECTED });

  /** @param prepare Loads what is in force but not loaded yet. */
  constructor(
    private readonly court: Court,
    private readonly referee: Referee,
    private readonly prepare: () => Promise<void>,
  ) {
    this.rpc = court.setup.upstream;
    this.inFlight = new InFlight(this.rpc);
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

  async engage(): Promise<void> {}

  async handle(request: RpcRequest): Promise<unknown> {
    const { method } = request;
    if (method.endsWith("_reset")) this.knownRules = undefined;
    if (!this.court.ledger.active || !(isSend(method) || isOtherSend(method)))
      return this.rpc.request(request);
    if (!isSend(method)) {
      throw new CredibleError(
        `${method} cannot be judged, so nothing was broadcast. While assertions are registered, ` +
          "send with eth_sendTransaction or eth_sendRawTransaction.",
      );
    }

    const [submission, ruling] = await this.judge(request).catch((cause: unknown) => {
      throw new CredibleError(
        `The transaction could not be judged, so it was not broadcast. ${messageOf(cause)}`,
        { cause },
      );
    });
    this.court.ledger.takeOnce();
    if (!ruling.admitted) return this.referee.turnAway(ruling, submission);

    const hash = (await this.rpc.request(submission.request).catch((error: unknown) => {
      // A Hardhat node throws for a transaction that it mined as failed.
      if (ruling.judgement.status === "reverted") this.referee.announce(ruling);
      throw error;
    })) as Hex;
    const { success, gasUsed, logs } = ruling.judgement.trace;
    this.inFlight.add(hash, submission.transaction);
    this.expected.set(hash, { success, gasUsed, logs });
    await this.referee.accept(ruling, hash);
    return hash;
  }

  /** Here a difference is no fault, and an error after the broadcast would invite a second send. */
  sawReceipt(receipt: unknown): void {
    const { transactionHash: hash } = receipt as RpcReceipt;
    const expected = this.expected.get(hash);
    this.expected.delete(hash);
    const difference = expected && receiptDifference(expected, receipt as RpcReceipt);
    if (difference === undefined) return;
    const warning = `Transaction ${hash} did not run as it was judged (${difference}), so its verdict does not cover what was mined.`;
    this.court.history.byHash(hash)?.verdict.warnings.push(warning);
    warnOnce(warning);
  }

  private async judge(request: RpcRequest): Promise<[Submission, Ruling]> {
    await this.prepare();
    const latest = await this.executionEnv();
    const submission = await readSend(request, {
      rpc: this.rpc,
      executionEnv: latest,
      complete: this.court.setup.complete,
      nextNonce: async (sender) =>
        BigInt(await ask<Hex>(this.rpc, "eth_getTransactionCount", sender, "pending")),
    });
    const { transaction } = submission;
    const { executionEnv, warnings: caveats } = await this.inFlight.executionEnvFor(
      transaction,
      latest,
    );
    const ruling = await this.referee.rule(
      transaction,
      executionEnv,
      this.court.ledger.entries.once,
    );
    const { warnings } = ruling.verdict;
    warnings.push(...caveats);
    if (ruling.judgement.status === "reverted") {
      warnings.push(
        "A transaction fails on the latest state, so no assertion ran. If it succeeds when mined, it is unchecked.",
      );
    }
    return [submission, ruling];
  }
}
