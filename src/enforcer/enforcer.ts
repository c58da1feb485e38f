import type { Rpc, RpcRequest } from "../chain/rpc";
import type { ExecutionEnv } from "../engine/trace/execute";
import type { BeforeUse } from "../project/context";
import { ChainLock } from "./chain-lock";
import type { Controller } from "./controller";
import { Events } from "./events";
import type { NodeClient } from "./hardhat-node/client";
import { SettingsTracker } from "./local/settings-tracker";
import { RegistrationStore } from "./registration-store";
import { isAnySend, isMine, isRead, isSend, paramsOf } from "./classify-methods";
import type { EnforcerSetup } from "./host-setup";
import { VerdictHistory } from "./verdict-history";
import type { Judging } from "./build-pipeline";

/**
 * The hook in one network's provider. Reads pass at once, and whatever may change the chain goes to
 * `SendPipeline`. Until an assertion is used that is not loaded, nor are the EVM and ethers.
 */
export class Enforcer implements Rpc {
  readonly events = new Events();
  /** Every way for a client to reach the network's state must wait for this while it is set. */
  beforeUse?: BeforeUse;
  /** For requests that do not wait for `beforeUse`. */
  readonly direct: Rpc = { request: (request) => this.dispatch(request) };

  private readonly lock = new ChainLock();
  private readonly store: RegistrationStore;
  private readonly history = new VerdictHistory();
  /** Set for a Hardhat network in this process. */
  private readonly settings?: SettingsTracker;
  private readonly upstream: Rpc;
  private judging?: Judging;
  private nodeDetection?: Promise<NodeClient | undefined>;
  private node?: NodeClient;

  constructor(private readonly setup: EnforcerSetup) {
    this.store = new RegistrationStore(setup.config);
    this.settings = setup.local && new SettingsTracker(setup.upstream, setup.local);
    this.upstream = this.settings?.logged ?? setup.upstream;
  }

  get isLocal(): boolean {
    return this.settings !== undefined;
  }

  /** Whether this process has assertions in force on the network. */
  get isActive(): boolean {
    return this.store.active;
  }

  request(request: RpcRequest): Promise<unknown> {
    const ready = this.beforeUse?.(request.method, isRead(request.method), paramsOf(request));
    return ready
      ? ready.then((answer) => answer ?? this.dispatch(request))
      : this.dispatch(request);
  }

  /** Whoever holds this network's registrations: this process, or the Hardhat node at its URL. */
  async controller(): Promise<Controller> {
    if (this.beforeUse) await this.beforeUse("controller", true);
    const { controller, network } = await this.load();
    if (this.isLocal) return controller;
    const { NodeClient } = await import("./hardhat-node/client");
    this.nodeDetection ??= NodeClient.detect(this.setup, this.events, () => network.rules()).catch(
      (error: unknown) => {
        this.nodeDetection = undefined;
        throw error;
      },
    );
    return (this.node = await this.nodeDetection) ?? controller;
  }

  async executionEnv(): Promise<ExecutionEnv> {
    if (this.beforeUse) await this.beforeUse("executionEnv", true);
    const { network } = await this.load();
    return this.lock.run("executionEnv", () => network.executionEnv());
  }

  private async load(): Promise<Judging> {
    if (this.judging) return this.judging;
    const { buildPipeline } = await import("./build-pipeline");
    const { setup, lock, store, history, events, settings } = this;
    return (this.judging ??= buildPipeline(setup, lock, store, history, events, settings));
  }

  private dispatch(request: RpcRequest): Promise<unknown> {
    const { method } = request;
    if (isRead(method)) return this.read(request);
    if (!this.isLocal) return this.changeRemote(request);
    if (method.startsWith("credible_")) return this.load().then(({ serve }) => serve(request));
    return this.lock.run(method, () => this.change(request));
  }

  private read(request: RpcRequest): Promise<unknown> {
    const answer = this.upstream.request(request);
    const { judging } = this;
    if (judging === undefined) return answer;
    switch (request.method) {
      case "eth_getTransactionByHash":
        return answer.then(
          (found) => found ?? this.history.byHash(paramsOf(request)[0])?.dropped ?? null,
        );
      case "eth_getTransactionReceipt":
        return answer.then((receipt) => {
          if (receipt) judging.network.sawReceipt?.(receipt);
          return receipt;
        });
      default:
        return answer;
    }
  }

  private async changeRemote(request: RpcRequest): Promise<unknown> {
    const { method } = request;
    if (this.store.entries.configPending && isAnySend(method)) await this.controller();
    const { node } = this;
    if (node === undefined) {
      // With nothing to judge, slow sends need not wait for each other.
      return this.store.active
        ? this.lock.run(method, () => this.change(request))
        : this.change(request);
    }
    if (isAnySend(method)) await node.beforeSend();
    try {
      return await this.upstream.request(request);
    } finally {
      // The request's own outcome matters more; verdicts that we miss now come with the next.
      if (isSend(method) || isMine(method)) await node.catchUp().catch(() => undefined);
    }
  }

  private async change(request: RpcRequest): Promise<unknown> {
    const { store, history } = this;
    const { method } = request;
    const sends = isAnySend(method);
    const judging = store.active && (sends || isMine(method)) ? await this.load() : this.judging;
    const unjudged = sends && !store.active;
    if (sends) history.last = undefined;

    const result = await (judging?.pipeline.handle(request) ?? this.upstream.request(request));

    this.settings?.observe(request);
    if (unjudged) history.sentUnjudged(result);
    else store.follow(request, result);
    return result;
  }
}
