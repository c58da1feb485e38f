import type {
  EIP1193Provider,
  EthereumProvider,
  HardhatConfig,
  HardhatRuntimeEnvironment,
} from "hardhat/types";

import { createCredible } from "../../api/credible";
import type { VerdictListeners } from "../../api/enforcer";
import { connectionOf, type Session } from "../../api/session";
import type { Credible } from "../../api/types";
import { redactingRpc, withRedaction } from "../../chain/redaction";
import type { Rpc } from "../../chain/rpc";
import type { Enforcer } from "../../enforcer/enforcer";
import type { EnforcerSetup } from "../../enforcer/host-setup";
import { CredibleError } from "../../errors";
import type { TaskContext } from "../../project/context";
import { completeFrom, endpointOf, localSettingsOf } from "./network-config";
import { projectOf } from "./project";
import { EnforcingProvider, findEnforcer, intercept } from "./provider";

const hosts = new WeakMap<HardhatConfig, Host>();

/** The plugin's part of one Hardhat runtime environment. */
export class Host {
  readonly context: TaskContext;
  readonly credible: Credible;
  private readonly listeners: VerdictListeners = new Set();
  /** The providers that we have been put into, or that have our wrapper inside. */
  private readonly hooked = new WeakSet<object>();

  private constructor(private readonly hre: HardhatRuntimeEnvironment) {
    const session: Session = {
      get networkName() {
        return hre.network.name;
      },
      get provider() {
        return hre.network.provider;
      },
      enforcer: () => enforcerOf(hre.network.provider),
      checkClients: () => this.checkEthers(),
    };
    this.context = {
      project: projectOf(hre),
      config: hre.config.credible,
      hre,
      // A fork asks its node before it has a provider.
      connect: () =>
        withRedaction(
          async () => endpointOf(hre.network.config),
          () => connectionOf(session),
        ),
    };
    this.credible = createCredible(session, this.context, this.listeners);
  }

  static install(hre: HardhatRuntimeEnvironment): void {
    const host = new Host(hre);
    hosts.set(hre.config, host);
    hre.credible = host.credible;

    // solidity-coverage, hardhat-switch-network and others swap in a provider that was built without
    // any plugin's wrappers.
    let { provider } = hre.network;
    host.hooked.add(provider);
    Object.defineProperty(hre.network, "provider", {
      enumerable: true,
      configurable: true,
      get: () => provider,
      set: (replacement: EthereumProvider) => host.hookInto((provider = replacement)),
    });
  }

  /** Provider extenders are given the config, but not the environment. */
  static of(config: HardhatConfig): Host {
    const host = hosts.get(config);
    if (host) return host;
    throw new CredibleError(
      "A provider was created from a copy of the Hardhat config, so it cannot be guarded. Pass hre.config itself.",
    );
  }

  /** For a provider beneath Hardhat's sender, gas and signing wrappers. */
  wrap(provider: EIP1193Provider, networkName: string): EIP1193Provider {
    return new EnforcingProvider(provider, () => this.enforcerFor(provider, networkName));
  }

  /**
   * For a finished provider, which may or may not have our wrapper inside. It is changed in place,
   * since whoever made it may hand it to ethers or web3 directly.
   * @param networkName By default, that of `hre.network`.
   */
  hookInto(provider: EthereumProvider, networkName?: string): void {
    if (this.hooked.has(provider)) return;
    this.hooked.add(provider);
    const nameWhenSet = networkName ?? this.hre.network.name;
    intercept(provider, async (original) => {
      if (await findEnforcer(original)) return undefined;
      // Some plugins set the name before the provider, and some after.
      const isCurrent = this.hre.network.provider === provider;
      const name = networkName ?? (isCurrent ? this.hre.network.name : nameWhenSet);
      const config = this.hre.config.networks[name] ?? this.hre.network.config;
      return this.enforcerFor(original, name, completeFrom(original, config));
    });
  }

  /** `hre.ethers` keeps the provider that it was last given, which need not be the network's. */
  private async checkEthers(): Promise<void> {
    const { ethers, network } = this.hre as HardhatRuntimeEnvironment & {
      ethers?: { provider?: Pick<EthereumProvider, "send"> };
    };
    const provider = ethers?.provider;
    if (provider === undefined) return;
    const ofEthers = await findEnforcer({
      request: ({ method, params }) => provider.send(method, params as unknown[]),
    });
    if (ofEthers === (await enforcerOf(network.provider))) return;
    throw new CredibleError(
      `hre.ethers does not send through the provider of the network "${network.name}", so its ` +
        "transactions would not be judged, and nothing was registered. Another plugin has replaced " +
        "one of the two. Remove that plugin, or give hre.ethers a provider made from hre.network.provider.",
    );
  }

  private async enforcerFor(
    provider: Rpc,
    networkName: string,
    complete?: EnforcerSetup["complete"],
  ): Promise<Enforcer> {
    const { createEnforcer } = await import("../../api/enforcer");
    const local = networkName === "hardhat" ? localSettingsOf(this.hre.config) : undefined;
    const { project, config } = this.context;
    const endpoint = endpointOf(this.hre.config.networks[networkName]);
    const upstream = endpoint ? redactingRpc(provider, async () => endpoint) : provider;
    return createEnforcer({ upstream, local, complete, project, config }, this.listeners);
  }
}

export async function enforcerOf(provider: EIP1193Provider): Promise<Enforcer> {
  const enforcer = await findEnforcer(provider);
  if (enforcer) return enforcer;
  throw new CredibleError(
    "Another plugin has replaced hre.network, so its transactions cannot be judged. Remove that plugin, or do not let it switch networks here.",
  );
}
