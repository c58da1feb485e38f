import type { HookContext } from "hardhat/types/hooks";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NetworkConnection } from "hardhat/types/network";

import { withRedaction } from "../../chain/redaction.js";
import type { TaskContext } from "../../project/context.js";
import type { Project } from "../../project/project.js";
import type { ConnectionHook } from "./connection-hook.mjs";
import { projectOf } from "./project.mjs";
import { endpointOf } from "./variables.mjs";

const hosts = new WeakMap<HookContext["config"], Host>();

/** A connection, and when something last happened to it. */
interface Stamped {
  readonly hook: ConnectionHook;
  readonly at: number;
}

/** The plugin's part of one Hardhat runtime environment. Every command loads it, so it loads little. */
export class Host {
  readonly project: Project;
  readonly connectionHooks = new WeakMap<NetworkConnection<string>, ConnectionHook>();
  /** Set in a node: it runs on while other processes compile the project. */
  outlivesBuilds = false;
  private clock = 0;
  private opened?: Stamped;
  private registeredOn?: Stamped;

  private constructor(readonly hre: HardhatRuntimeEnvironment) {
    this.project = projectOf(hre, () => this.outlivesBuilds);
  }

  static install(hre: HardhatRuntimeEnvironment): Host {
    const host = new Host(hre);
    hosts.set(hre.config, host);
    return host;
  }

  /** A hook's context is not the environment, but it has the same config. */
  static of({ config }: HookContext): Host {
    return hosts.get(config)!;
  }

  noteOpening(hook: ConnectionHook): void {
    this.opened = { hook, at: ++this.clock };
  }

  noteRegistration(hook: ConnectionHook): void {
    this.registeredOn = { hook, at: ++this.clock };
  }

  /** A context that stays with one connection: by default the shared one of `--network`. */
  contextOn(hook?: ConnectionHook): TaskContext {
    return this.contextOf(() => hook);
  }

  /**
   * A context for work that runs a user's set-up, which opens a connection of its own. It moves to
   * the one that has since been registered on or, failing that, opened.
   */
  newContext(start?: ConnectionHook): TaskContext {
    const began = this.clock;
    const since = (stamped?: Stamped): ConnectionHook | undefined =>
      stamped && stamped.at > began ? stamped.hook : undefined;
    return this.contextOf(() => since(this.registeredOn) ?? since(this.opened) ?? start);
  }

  /** A fork asks its node before there is a connection to hook into. */
  private sharedConnection(): Promise<NetworkConnection<string>> {
    const { config, globalOptions, network } = this.hre;
    const endpoint = endpointOf(config.networks[globalOptions.network ?? "default"]);
    return withRedaction(
      async () => endpoint?.(),
      () => network.getOrCreate(),
    );
  }

  private contextOf(choose: () => ConnectionHook | undefined): TaskContext {
    const { hre, project } = this;
    return {
      project,
      config: hre.config.credible,
      hre,
      connect: async () => {
        const hook = choose() ?? this.connectionHooks.get(await this.sharedConnection())!;
        return (await import("../../api/session.js")).connectionOf(hook.session);
      },
    };
  }
}
