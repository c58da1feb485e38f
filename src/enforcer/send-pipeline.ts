import type { Hex } from "../chain/hex";
import type { RpcRequest } from "../chain/rpc";
import type { LocalNetwork } from "./local/local-network";
import type { Mempool } from "./local/mempool";
import { mine } from "./local/mine-requests";
import type { AutomineWithMempool } from "./local/automine-with-mempool";
import type { SkipExecution } from "./local/skip-execution";
import type { ModePolicy } from "./mode-policy";
import type { Network, PreparedSend } from "./network";
import type { Registrar } from "./registrar";
import type { RegistrationStore } from "./registration-store";
import { isAnySend, isMine, isSend } from "./classify-methods";
import type { Judged, TransactionJudge } from "./transaction-judge";
import type { VerdictRecorder } from "./verdict-recorder";

/** The other ways that a request can take on a network that this process runs. */
export interface LocalRoutes {
  readonly network: LocalNetwork;
  readonly mempool: Mempool;
  readonly automineWithMempool: AutomineWithMempool;
  readonly skipExecution: SkipExecution;
}

/**
 * The way of a send: route, judge, apply the mode, send, confirm, record. It is judged before it is
 * sent, since mining and then reverting would still show the block to filters.
 */
export class SendPipeline {
  constructor(
    private readonly store: RegistrationStore,
    private readonly registrar: Registrar,
    private readonly network: Network,
    private readonly judge: TransactionJudge,
    private readonly mode: ModePolicy,
    private readonly recorder: VerdictRecorder,
    private readonly local?: LocalRoutes,
  ) {}

  /** Carries out a request that may change the chain. The caller holds the `ChainLock`. */
  async handle(request: RpcRequest): Promise<unknown> {
    const { store, network, local } = this;
    const { method } = request;

    // 1. Route the request.
    const mayMine = isAnySend(method) || (local !== undefined && isMine(method));
    if (!mayMine || !store.active) return network.forward(request, store.active);
    if (!isSend(method) && !isMine(method)) return network.refuseMethod(request);
    await this.registrar.prepare();
    if (local === undefined) return this.send(request);
    if (isMine(method)) return mine(request, local.mempool, local.network);
    if (!local.network.automine) return local.mempool.add(request);
    if (await local.mempool.hasWaiting()) return local.automineWithMempool.send(request);
    return (await local.skipExecution.send(request)) ?? this.send(request);
  }

  private async send(request: RpcRequest): Promise<Hex | undefined> {
    const { store, network, recorder } = this;

    // 2. Judge it, on the state and in the block that it would be mined in.
    let prepared: PreparedSend;
    let judged: Judged;
    try {
      prepared = await network.prepare(request);
      const { submission, executionEnv } = prepared;
      judged = await this.judge.judge(submission.transaction, executionEnv, store.entries.once);
    } catch (error) {
      return network.refuseUnjudged(request, error);
    }
    judged.verdict.warnings.push(...network.caveatsOf(prepared, judged));
    store.takeOnce();

    // 3. Apply the mode.
    const action = this.mode.actionFor(judged);
    if (action !== "send") return recorder.refused(judged, prepared.submission, action);

    // 4. Send it.
    const { hash, failure } = await network.send(prepared, judged);

    // 5. Confirm that what was mined is what was judged.
    if (hash !== undefined) await network.confirm(prepared, [{ hash, judged }]);

    // 6. Record the verdict, and what the assertions remember.
    await recorder.included(judged, hash);
    if (failure) throw failure;
    return hash;
  }
}
