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
import type { Enforcer } from "../../enforcer/enforcer";
import type { EnforcerSetup } from "../../enforcer/network";
import { CredibleError } from "../../errors";
import type { TaskContext } from "../../project/context";
import { completeFrom, localSettingsOf } from "./network-config";
import { projectOf } from "./project";
import { findEnforcer, GuardedProvider } from "./provider";

const hosts = new WeakMap<HardhatConfig, Host>();

/** The plugin's part of one Hardhat runtime environment. */
export class Host {
  readonly context: TaskContext;
  readonly credible: Credible;
  private readonly listeners: VerdictListeners = new Set();

  private constructor(private readonly hre: HardhatRuntimeEnvironment) {
    const session: Session = {
      get networkName() {
        return hre.network.name;
      },
      get provider() {
        return hre.network.provider;
      },
      enforcer: () => enforcerOf(hre.network.provider),
    };
    this.context = {
      project: projectOf(hre),
      config: hre.config.credible,
      hre,
      connect: () => connectionOf(session),
    };
    this.credible = createCredible(session, this.context, this.listeners);
  }

  static install(hre: HardhatRuntimeEnvironment): void {
    const host = new Host(hre);
    hosts.set(hre.config, host);
    hre.credible = host.credible;

    // solidity-coverage and others swap in a provider that was built without any plugin's wrappers.
    let { provider } = hre.network;
    Object.defineProperty(hre.network, "provider", {
      enumerable: true,
      configurable: true,
      get: () => provider,
      set: (replacement: EthereumProvider) =>
        void (provider = host.guardFromAbove(replacement, () => hre.network.name)),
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
  guard(provider: EIP1193Provider, networkName: string): EIP1193Provider {
    return new GuardedProvider(provider, () => this.enforcerFor(provider, networkName));
  }

  /** For a finished provider, which may or may not have our wrapper inside. */
  guardFromAbove(provider: EthereumProvider, networkName: () => string): EthereumProvider {
    if (provider instanceof GuardedProvider) return provider;
    return new GuardedProvider(provider, async () => {
      if (await findEnforcer(provider)) return undefined;
      const config = this.hre.config.networks[networkName()] ?? this.hre.network.config;
      return this.enforcerFor(provider, networkName(), completeFrom(provider, config));
    });
  }

  private async enforcerFor(
    upstream: EIP1193Provider,
    networkName: string,
    complete?: EnforcerSetup["complete"],
  ): Promise<Enforcer> {
    const { createEnforcer } = await import("../../api/enforcer");
    const local =
      networkName === "hardhat" ? localSettingsOf(this.hre.config.networks.hardhat) : undefined;
    const { project, config } = this.context;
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
