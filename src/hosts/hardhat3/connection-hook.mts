import type { EdrNetworkConfig } from "hardhat/types/config";
import type { HookContext } from "hardhat/types/hooks";
import type { NetworkConnection } from "hardhat/types/network";
import type { JsonRpcRequest, JsonRpcResponse } from "hardhat/types/providers";

import { createEnforcer, type VerdictListeners } from "../../api/enforcer.js";
import type { Session } from "../../api/session.js";
import { redactingRpc } from "../../chain/redaction.js";
import { ask } from "../../chain/rpc.js";
import type { Enforcer } from "../../enforcer/enforcer.js";
import { isAnySend, isMine, isRead } from "../../enforcer/classify-methods.js";
import type { LocalSettings, SendFields } from "../../enforcer/host-setup.js";
import { CredibleError } from "../../errors.js";
import type { Project } from "../../project/project.js";
import { pointAtSender } from "../sender-stack.js";
import { LowerPlugins } from "./lower-plugins.mjs";
import { completeSend } from "./send-defaults.mjs";
import { FailedResponse, type Next, Upstream } from "./upstream.mjs";
import { endpointOf } from "./variables.mjs";

/** The code that nodes give to a refused transaction. No client retries it, or takes it for a revert. */
const REFUSED = -32000;

const COVERAGE_PROBE = "0xc0bec0bec0bec0bec0bec0bec0bec0bec0bec0be";

function localSettingsOf(config: EdrNetworkConfig, coverage: boolean): LocalSettings {
  return {
    hardfork: config.hardfork,
    // Under --coverage Hardhat lifts the limit without saying so in the connection's config.
    unlimitedCodeSize: config.allowUnlimitedContractSize ?? coverage,
    rip7212: false,
    coverageProbe: coverage ? COVERAGE_PROBE : undefined,
    automine: config.mining.auto,
    interval: config.mining.interval,
    logging: config.loggingEnabled,
    throwsOnFailure: config.throwOnTransactionFailures,
  };
}

/** The enforcer of one connection, fitted into Hardhat's chain of request hooks. */
export class ConnectionHook {
  readonly listeners: VerdictListeners = new Set();
  readonly session: Session;
  /** Whether this is the connection that `hardhat node` serves. */
  served = false;
  private readonly enforcer: Enforcer;
  private readonly upstream: Upstream;
  private readonly lower: LowerPlugins;
  /** What Hardhat itself would have thrown while it filled in a send. */
  private readonly hardhatErrors = new WeakSet<object>();
  private closed = false;

  constructor(
    private readonly connection: NetworkConnection<string>,
    { config, globalOptions }: Pick<HookContext, "config" | "globalOptions">,
    project: Project,
  ) {
    const { networkName, networkConfig, provider } = connection;
    this.upstream = new Upstream(provider);
    this.lower = new LowerPlugins(config.plugins);
    const local =
      networkConfig.type === "edr-simulated"
        ? localSettingsOf(networkConfig, globalOptions.coverage)
        : undefined;
    const endpoint = endpointOf(networkConfig);
    this.enforcer = createEnforcer(
      {
        upstream: endpoint ? redactingRpc(this.upstream, endpoint) : this.upstream,
        local,
        complete: (fields) => this.complete(fields),
        project,
        config: config.credible,
      },
      this.listeners,
    );
    this.session = { networkName, provider, enforcer: async () => this.enforcer };
  }

  /** The enforcer, unless it could not be trusted on this chain. */
  judging(): Enforcer {
    const { chainType, networkName } = this.connection;
    if (chainType === "l1" || chainType === "generic") return this.enforcer;
    throw new CredibleError(
      `Transactions cannot be judged on "${networkName}" with the chainType "${chainType}", whose fees and ` +
        "transaction types differ from Ethereum's. To judge them by Ethereum's rules, connect with the chainType \"generic\".",
    );
  }

  /** The `onRequest` hook. */
  async answer(request: JsonRpcRequest, next: Next): Promise<JsonRpcResponse> {
    const own = Upstream.ownRequestIn(request);
    const passOn = this.lower.watch(next);
    if (own) return passOn(own);
    const { method, id } = request;
    try {
      if (!isRead(method)) this.admit(method);
      const result = await this.enforcer.request(this.upstream.route(request, passOn));
      return { jsonrpc: "2.0", id, result };
    } catch (error) {
      if (error instanceof FailedResponse) return error.response;
      if (!(error instanceof CredibleError)) throw error;
      if (this.hardhatErrors.has(error.cause as object)) throw error.cause;
      const { code = REFUSED, data } = error as { code?: number; data?: unknown };
      // Hardhat's server passes on a failed response, but says "Internal error" for what a hook throws.
      if (this.served || method.startsWith("credible_"))
        return { jsonrpc: "2.0", id, error: { code, message: error.message, data } };
      pointAtSender(error);
      throw Object.assign(error, { code });
    }
  }

  /** Stops our timer for interval mining, which would outlive the network. */
  async close(): Promise<void> {
    const { closed } = this;
    this.closed = true;
    if (!closed && this.enforcer.isLocal) await ask(this.enforcer, "evm_setIntervalMining", 0);
  }

  private admit(method: string): void {
    this.lower.refuseFromInside(method);
    const mayMine = isAnySend(method) || isMine(method);
    if (mayMine && this.enforcer.isActive) this.judging();
  }

  private async complete(fields: SendFields): Promise<SendFields> {
    try {
      return await completeSend(fields, this.connection.networkConfig, this.connection.provider);
    } catch (error) {
      if (error instanceof Error) this.hardhatErrors.add(error);
      throw error;
    }
  }
}
