import type { Address } from "../../chain/hex";
import type { Rpc, RpcRequest } from "../../chain/rpc";
import { paramsOf } from "../classify-methods";
import type { LocalSettings, MiningInterval } from "../host-setup";

/**
 * The settings of the in-process network that it cannot be asked for, followed from its first
 * request on. It also keeps our own requests out of the network's log.
 */
export class SettingsTracker {
  automine!: boolean;
  interval!: MiningInterval;
  /** False while automine has never been off, so that the mempool must be empty. */
  mayHaveWaiting!: boolean;
  readonly impersonated = new Set<Address>();

  private logging!: boolean;
  private muted!: boolean;
  private muting: Promise<unknown> = Promise.resolve();

  /** For a client's requests, which the network logs. */
  readonly logged: Rpc = { request: (request) => this.send(request, false) };
  /** For our own. */
  readonly quiet: Rpc = { request: (request) => this.send(request, true) };

  constructor(
    private readonly upstream: Rpc,
    readonly initial: LocalSettings,
  ) {
    this.reset();
  }

  /** Takes note of a client's request that succeeded. */
  observe(request: RpcRequest): void {
    const [first] = paramsOf(request);
    switch (request.method) {
      case "evm_setAutomine":
        this.automine = first === true;
        this.mayHaveWaiting ||= !this.automine;
        break;
      case "evm_setIntervalMining":
        this.interval = first as MiningInterval;
        break;
      case "hardhat_setLoggingEnabled":
        this.logging = first === true;
        this.muted = false;
        break;
      case "hardhat_impersonateAccount":
        this.impersonated.add(String(first).toLowerCase());
        break;
      case "hardhat_stopImpersonatingAccount":
        this.impersonated.delete(String(first).toLowerCase());
        break;
      case "hardhat_reset":
        this.reset();
    }
  }

  private reset(): void {
    ({ automine: this.automine, interval: this.interval, logging: this.logging } = this.initial);
    this.mayHaveWaiting = !this.automine;
    this.muted = false;
    this.impersonated.clear();
  }

  private send(request: RpcRequest, muted: boolean): Promise<unknown> {
    if (!this.logging) return this.upstream.request(request);
    if (this.muted !== muted) {
      this.muted = muted;
      const toggle = { method: "hardhat_setLoggingEnabled", params: [!muted] };
      this.muting = this.muting.then(() => this.upstream.request(toggle));
    }
    return this.muting.then(() => this.upstream.request(request));
  }
}
