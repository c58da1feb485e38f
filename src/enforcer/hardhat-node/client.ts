import type { Interface } from "ethers";

import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import type { Rules } from "../../chain/rules";
import type { Builder } from "../../engine/builders";
import type { AssertionSet } from "../../engine/judge";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import type { Mode } from "../../project/config";
import type { EveryOptions, RegisterOptions } from "../../project/options";
import { abiOf, resolveAddress } from "../../registration/address";
import { checkOptions, hasEvery } from "../../registration/check-options";
import { configuredAssertions } from "../../registration/configured";
import { PLACEHOLDER, resolveContracts, resolveEvery } from "../../registration/every";
import { resolveRegistration } from "../../registration/resolve";
import { resolveSource } from "../../registration/source";
import { warnOnce } from "../../report/console";
import type { Controller, Registered, RegistrationInfo } from "../controller";
import type { Events, InstanceInfo } from "../events";
import type { EnforcerSetup, SendFields } from "../host-setup";
import { importRegistrations } from "./import-registrations";
import { propertyToWire } from "./v-property-params";
import {
  infoFromWire,
  PROTOCOL,
  verdictFromWire,
  type WireExport,
  type WireInfo,
  type WireStatus,
  type WireVerdict,
} from "./wire";

function jsonOf(abi?: Interface): { type: string }[] | undefined {
  return abi && (JSON.parse(abi.formatJson()) as { type: string }[]);
}

/** Nothing when the network is of any other kind. */
async function statusOf(rpc: Rpc): Promise<WireStatus | undefined> {
  const status = await ask<Partial<WireStatus> | null>(rpc, "credible_status").catch(async () => {
    // A node that is down must fail here, and not pass for one that lacks the plugin.
    await ask(rpc, "eth_chainId");
    return null;
  });
  if (status?.protocol === undefined) return undefined;
  if (status.protocol === PROTOCOL) return status as WireStatus;
  throw new CredibleError(
    "The node runs another version of hardhat-credible. Restart it from this project.",
  );
}

/** Manages the registrations of a `hardhat node` that runs this plugin, and leaves the judging to it. */
export class NodeClient implements Controller {
  private ids = new WeakMap<Verdict, number>();
  private readonly rpc: Rpc;
  /** The instance of the node that holds our config's assertions. */
  private configuredOn?: string;
  /** The instance of the node that this process last registered with. */
  private registeredOn?: string;
  /** The ids of the last verdict and the last instance that this process has heard of. */
  private heard = { verdict: 0, instance: 0 };
  private usesEvery = false;

  private constructor(
    private readonly setup: EnforcerSetup,
    private readonly events: Events,
    private readonly rules: () => Promise<Rules>,
  ) {
    this.rpc = setup.upstream;
  }

  /** Nothing when the network is of any other kind. */
  static async detect(
    setup: EnforcerSetup,
    events: Events,
    rules: () => Promise<Rules>,
  ): Promise<NodeClient | undefined> {
    const status = await statusOf(setup.upstream);
    if (status === undefined) return undefined;
    const client = new NodeClient(setup, events, rules);
    await client.configure(status);
    return client;
  }

  /** Rejects if the node has lost what this process registered, so that no send goes unchecked. */
  async beforeSend(): Promise<void> {
    const { instance } = await this.currentStatus();
    if ((this.registeredOn ?? instance) === instance) return;
    throw new CredibleError(
      "The node was restarted, and has lost the assertions that this process registered, so " +
        "nothing was sent. Register them again, or call credible.clear() to go on without them.",
    );
  }

  async register(options: RegisterOptions | EveryOptions, once: boolean): Promise<Registered> {
    const { instance } = await this.currentStatus();
    const registered = await this.upload(options, once);
    this.registeredOn = instance;
    return registered;
  }

  async remove(id: string): Promise<void> {
    await ask(this.rpc, "credible_remove", id);
  }

  async list(): Promise<RegistrationInfo[]> {
    return (await ask<WireInfo[]>(this.rpc, "credible_list")).map(infoFromWire);
  }

  async clear(): Promise<void> {
    await this.currentStatus();
    await ask(this.rpc, "credible_clear");
    this.registeredOn = undefined;
  }

  async setMode(mode: Mode): Promise<void> {
    await ask(this.rpc, "credible_setMode", mode);
  }

  async setAnomalyLevel(target: Address, level: number): Promise<void> {
    await ask(this.rpc, "credible_setAnomalyLevel", target, level);
  }

  registry(at?: Address): Promise<Address> {
    return ask(this.rpc, "credible_registry", ...(at === undefined ? [] : [at]));
  }

  async setBuilder(builder: Builder): Promise<void> {
    await ask(this.rpc, "credible_setBuilder", builder);
  }

  async simulate(transaction: SendFields | Hex): Promise<Verdict> {
    return this.receive(await ask<WireVerdict>(this.rpc, "credible_simulate", transaction));
  }

  async verdict(hash?: Hex): Promise<Verdict | undefined> {
    const wire = await (hash === undefined
      ? ask<WireVerdict | null>(this.rpc, "credible_lastVerdict")
      : ask<WireVerdict | null>(this.rpc, "credible_verdict", hash));
    return wire ? this.receive(wire) : undefined;
  }

  async explain(verdict: Verdict): Promise<string> {
    const id = this.ids.get(verdict);
    if (id !== undefined) return ask(this.rpc, "credible_explain", id);
    throw new CredibleError(
      "Only a verdict that this network gave can be explained, and not a copy of one.",
    );
  }

  /** The node's registrations, built again here. What they remember stays with the node. */
  async assertionSet(): Promise<AssertionSet> {
    const { strict } = await this.currentStatus();
    const exported = await ask<WireExport[]>(this.rpc, "credible_export");
    const setting = { ...this.setup, rules: await this.rules() };
    return {
      ...(await importRegistrations(exported, setting)),
      ...(await ask<Pick<AssertionSet, "builder" | "registries">>(this.rpc, "credible_builder")),
      strict,
    };
  }

  /** Tells this process's listeners of what the node has judged and found since we last asked. */
  async catchUp(): Promise<void> {
    const { heard, rpc } = this;
    for (const wire of await ask<WireVerdict[]>(rpc, "credible_verdictsSince", heard.verdict)) {
      if (wire.id <= heard.verdict) continue;
      heard.verdict = wire.id;
      this.events.emit("verdict", this.receive(wire));
    }
    if (!this.usesEvery) return;
    type Numbered = InstanceInfo & { id: number };
    const instances = await ask<Numbered[]>(rpc, "credible_instancesSince", heard.instance);
    heard.instance = instances.at(-1)?.id ?? heard.instance;
    this.events.emit("instances", instances);
  }

  private receive(wire: WireVerdict): Verdict {
    const verdict = verdictFromWire(wire);
    this.ids.set(verdict, wire.id);
    verdict.warnings.forEach(warnOnce);
    return verdict;
  }

  private async upload(
    options: RegisterOptions | EveryOptions,
    once: boolean,
  ): Promise<Registered> {
    checkOptions("options", options);
    if ("check" in options) {
      throw new CredibleError(
        "A Hardhat node never runs JavaScript from a client. Put the check in credible.assertions " +
          "of the Hardhat config, and restart the node.",
      );
    }
    const adopter = hasEvery(options)
      ? PLACEHOLDER
      : await resolveAddress("The adopter", options.adopter);
    const { warnings, ...wire } = await ask<WireInfo & { warnings: string[] }>(
      this.rpc,
      once ? "credible_once" : "credible_register",
      {
        ...("property" in options
          ? await this.propertyFields(options)
          : await this.solidityFields(options, adopter)),
        // The contracts' code goes along, since the node may have been started before they changed.
        ...(hasEvery(options)
          ? {
              every: await resolveContracts(options.every, this.setup.project),
              adopterAbi: undefined,
            }
          : { adopter }),
        label: options.label,
      },
    );
    const info = infoFromWire(wire);
    this.announce(info);
    return { info, warnings };
  }

  private async solidityFields(
    options: Extract<RegisterOptions | EveryOptions, { assertion: unknown }>,
    adopter: Address,
  ): Promise<object> {
    const { project, config } = this.setup;
    const { name, abi, creationCode } = await resolveSource(
      options.assertion,
      options.args,
      project,
      adopter,
    );
    // The arguments are in the code already, so the constructor is left out of the ABI.
    const fragments = jsonOf(abi)?.filter(({ type }) => type !== "constructor");
    return {
      adopterAbi: jsonOf(abiOf(options.adopter)),
      assertion: fragments
        ? { abi: fragments, bytecode: creationCode, contractName: name }
        : creationCode,
      fn: options.fn,
      gasLimit: toQuantity(options.gasLimit ?? config.gasLimit),
    };
  }

  /** It is built here first, which finds its file and its ABIs. */
  private async propertyFields(options: RegisterOptions | EveryOptions): Promise<object> {
    const setting = { ...this.setup, rules: await this.rules() };
    const registration = hasEvery(options)
      ? (await resolveEvery(options, setting)).every.template
      : (await resolveRegistration(options, setting)).registration;
    return propertyToWire(registration)!;
  }

  private announce(info: RegistrationInfo): void {
    const { label, every, instances = [] } = info;
    this.usesEvery ||= every !== undefined;
    this.events.emit("registered", info);
    this.events.emit(
      "instances",
      instances.map((address) => ({ label, address: address.toLowerCase() })),
    );
  }

  private async currentStatus(): Promise<WireStatus> {
    const status = await statusOf(this.rpc);
    if (status === undefined) {
      throw new CredibleError(
        "The node no longer runs hardhat-credible, so it judges nothing. Start this script again.",
      );
    }
    if (status.instance !== this.configuredOn) await this.configure(status);
    return status;
  }

  /** The node may have been started with another config, and ours must hold for this process too. */
  private async configure(status: WireStatus): Promise<void> {
    if (this.setup.config.strict && !status.strict) {
      warnOnce(
        "The config asks for strict mode, but the node judges without it. Restart it from this project.",
      );
    }
    this.heard = { verdict: status.verdicts, instance: status.instances ?? 0 };
    for (const { options } of await configuredAssertions(this.setup)) {
      const held = "check" in options ? await this.heldCheck(options) : undefined;
      if (held) this.announce(infoFromWire(held));
      else (await this.upload(options, false)).warnings.forEach(warnOnce);
    }
    this.configuredOn = status.instance;
    this.ids = new WeakMap();
  }

  /** The node's own copy of a check from the config. */
  private async heldCheck(
    options: RegisterOptions | EveryOptions,
  ): Promise<WireExport | undefined> {
    const { project } = this.setup;
    const adopter = hasEvery(options)
      ? (await resolveContracts(options.every, project)).map((each) => each.deployedBytecode).join()
      : await resolveAddress("The adopter", options.adopter);
    return (await ask<WireExport[]>(this.rpc, "credible_export")).find(
      (held) =>
        (held.source ?? held.specification) === undefined &&
        (held.contracts?.map((each) => each.deployedBytecode).join() ??
          held.adopter.toLowerCase()) === adopter &&
        held.label === (options.label ?? held.label),
    );
  }
}
