import type { Rpc, RpcRequest } from "../chain/rpc";
import type { ExecutionEnv } from "../engine/trace/execute";
import type { BeforeUse } from "../project/context";
import { Court } from "./court";
import type { Guard } from "./guard";
import { SettingsWatch } from "./local/settings";
import { isMine, isOtherSend, isRead, isSend, paramsOf } from "./methods";
import type { EnforcerSetup } from "./network";
import type { NodeClient } from "./node/client";
import type { OwnGuard } from "./own-guard";

/**
 * The hook in front of one network. Until an assertion is used it only takes notes, and neither
 * the EVM nor ethers is loaded.
 */
export class Enforcer implements Rpc {
  readonly court: Court;
  /** Every way for a client to reach the network's state must wait for this while it is set. */
  beforeUse?: BeforeUse;
  /** For requests that do not wait for `beforeUse`. */
  readonly direct: Rpc = { request: (request) => this.dispatch(request) };
  private readonly watch?: SettingsWatch;
  private readonly network: Rpc;
  private own?: OwnGuard;
  private detection?: Promise<NodeClient | undefined>;
  private node?: NodeClient;
  private serve?: Rpc["request"];

  constructor(setup: EnforcerSetup) {
    this.court = new Court(setup);
    this.watch = setup.local && new SettingsWatch(setup.upstream, setup.local);
    this.network = this.watch?.loud ?? setup.upstream;
  }

  request(request: RpcRequest): Promise<unknown> {
    const ready = this.beforeUse?.(request.method, isRead(request.method), paramsOf(request));
    return ready
      ? ready.then((answer) => answer ?? this.dispatch(request))
      : this.dispatch(request);
  }

  /** Whoever holds this network's registrations. */
  async guard(): Promise<Guard> {
    if (this.beforeUse) await this.beforeUse("guard", true);
    const own = await this.ownGuard();
    if (this.watch) return own;
    const { NodeClient } = await import("./node/client");
    this.detection ??= NodeClient.detect(this.court, () => own.gate.rules()).catch(
      (error: unknown) => {
        this.detection = undefined;
        throw error;
      },
    );
    return (this.node = await this.detection) ?? own;
  }

  async executionEnv(): Promise<ExecutionEnv> {
    if (this.beforeUse) await this.beforeUse("executionEnv", true);
    const { gate } = await this.ownGuard();
    return this.court.exclusively("executionEnv", () => gate.executionEnv());
  }

  private async ownGuard(): Promise<OwnGuard> {
    if (this.own) return this.own;
    const { OwnGuard } = await import("./own-guard");
    return (this.own ??= new OwnGuard(this.court, this.watch));
  }

  private dispatch(request: RpcRequest): Promise<unknown> {
    const { method } = request;
    if (isRead(method)) return this.read(request);
    if (!this.watch) return this.changeRemote(request);
    if (method.startsWith("credible_")) return this.answer(request);
    return this.court.exclusively(method, () => this.change(request));
  }

  private read(request: RpcRequest): Promise<unknown> {
    const answer = this.network.request(request);
    const { own } = this;
    if (own === undefined) return answer;
    switch (request.method) {
      case "eth_getTransactionByHash":
        return answer.then(
          (found) => found ?? this.court.history.byHash(paramsOf(request)[0])?.dropped ?? null,
        );
      case "eth_getTransactionReceipt":
        return answer.then((receipt) => {
          if (receipt) own.gate.sawReceipt?.(receipt);
          return receipt;
        });
      default:
        return answer;
    }
  }

  private async answer(request: RpcRequest): Promise<unknown> {
    const { createServer } = await import("./node/server");
    return (this.serve ??= createServer(this.court, await this.ownGuard()))(request);
  }

  private async changeRemote(request: RpcRequest): Promise<unknown> {
    const { method } = request;
    const { ledger } = this.court;
    if (ledger.entries.configPending && (isSend(method) || isOtherSend(method))) await this.guard();
    const { node } = this;
    if (node === undefined) {
      // With nothing to judge, slow sends need not wait for each other.
      return ledger.active
        ? this.court.exclusively(method, () => this.change(request))
        : this.change(request);
    }
    if (isSend(method) || isOtherSend(method)) await node.beforeSend();
    try {
      return await this.network.request(request);
    } finally {
      // The request's own outcome matters more; verdicts that we miss now come with the next.
      if (isSend(method) || isMine(method)) await node.catchUp().catch(() => undefined);
    }
  }

  private async change(request: RpcRequest): Promise<unknown> {
    const { ledger, history } = this.court;
    const { method } = request;
    const sends = isSend(method) || isOtherSend(method);
    const own = ledger.active && (sends || isMine(method)) ? await this.ownGuard() : this.own;
    const unjudged = sends && !ledger.active;
    if (sends) history.last = undefined;

    const result = await (own ? own.gate.handle(request) : this.network.request(request));

    this.watch?.observe(request);
    if (unjudged) history.sentUnjudged(result);
    else if (/^(evm|anvil)_snapshot$/.test(method)) ledger.snapshot(BigInt(result as string));
    else if (/^(evm|anvil)_revert$/.test(method) && result === true)
      ledger.revert(BigInt(paramsOf(request)[0] as string));
    else if (/^(hardhat|anvil)_reset$/.test(method)) ledger.reset();
    return result;
  }
}
