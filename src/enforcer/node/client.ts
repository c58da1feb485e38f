import { Interface, type InterfaceAbi } from "ethers";

import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import type { Rules } from "../../chain/rules";
import type { Guards } from "../../engine/judge";
import { NO_MEMORY } from "../../engine/memory";
import type { Registration } from "../../engine/registration";
import type { Verdict } from "../../engine/verdict";
import { CredibleError } from "../../errors";
import type { Mode } from "../../project/config";
import type { RegisterOptions } from "../../project/options";
import { abiOf, resolveAddress } from "../../registration/address";
import { checkOptions } from "../../registration/check-options";
import { attach, buildAssertion } from "../../registration/solidity";
import { resolveSource } from "../../registration/source";
import { warnOnce } from "../../report/console";
import type { Court } from "../court";
import type { Guard, Registered, RegistrationInfo } from "../guard";
import type { SendFields } from "../network";
import {
  infoFromWire,
  PROTOCOL,
  verdictFromWire,
  type WireInfo,
  type WireSource,
  type WireStatus,
  type WireVerdict,
} from "./wire";

function jsonOf(abi?: Interface): { type: string }[] | undefined {
  return abi && (JSON.parse(abi.formatJson()) as { type: string }[]);
}

/** Manages the registrations of a `hardhat node` that runs this plugin, and leaves the judging to it. */
export class NodeClient implements Guard {
  private readonly ids = new WeakMap<Verdict, number>();
  private readonly rpc: Rpc;
  private heard: number;

  private constructor(
    private readonly court: Court,
    private readonly status: WireStatus,
    private readonly rules: () => Promise<Rules>,
  ) {
    this.rpc = court.setup.upstream;
    this.heard = status.verdicts;
  }

  /** Nothing when the network is of any other kind. */
  static async detect(court: Court, rules: () => Promise<Rules>): Promise<NodeClient | undefined> {
    const { upstream, config } = court.setup;
    // A node that is down must fail here, and not pass for one that lacks the plugin.
    await ask(upstream, "eth_chainId");
    const status = await ask<Partial<WireStatus> | null>(upstream, "credible_status").catch(
      () => null,
    );
    if (status?.protocol === undefined) return undefined;
    if (status.protocol !== PROTOCOL) {
      throw new CredibleError(
        "The node runs another version of hardhat-credible. Restart it from this project.",
      );
    }
    if (config.strict && !status.strict) {
      warnOnce(
        "The config asks for strict mode, but the node judges without it. Restart it from this project.",
      );
    }
    const client = new NodeClient(court, status as WireStatus, rules);
    await client.ensureConfig();
    return client;
  }

  async register(options: RegisterOptions, once: boolean): Promise<Registered> {
    checkOptions("options", options);
    if (!("assertion" in options)) {
      throw new CredibleError(
        "A Hardhat node never runs JavaScript from a client. Put the check in credible.assertions " +
          "of the Hardhat config, and restart the node.",
      );
    }
    const { project, config } = this.court.setup;
    const { name, abi, creationCode } = await resolveSource(
      options.assertion,
      options.args,
      project,
    );
    // The arguments are in the code already, so the constructor is left out of the ABI.
    const fragments = jsonOf(abi)?.filter(({ type }) => type !== "constructor");
    const { warnings, ...info } = await ask<WireInfo & { warnings: string[] }>(
      this.rpc,
      once ? "credible_once" : "credible_register",
      {
        adopter: await resolveAddress("The adopter", options.adopter),
        adopterAbi: jsonOf(abiOf(options.adopter)),
        assertion: fragments
          ? { abi: fragments, bytecode: creationCode, contractName: name }
          : creationCode,
        fn: options.fn,
        label: options.label,
        gasLimit: toQuantity(options.gasLimit ?? config.gasLimit),
      },
    );
    return { info: infoFromWire(info), warnings };
  }

  async remove(id: string): Promise<void> {
    await ask(this.rpc, "credible_remove", id);
  }

  async list(): Promise<RegistrationInfo[]> {
    return (await ask<WireInfo[]>(this.rpc, "credible_list")).map(infoFromWire);
  }

  async clear(): Promise<void> {
    await ask(this.rpc, "credible_clear");
  }

  async setMode(mode: Mode): Promise<void> {
    await ask(this.rpc, "credible_setMode", mode);
  }

  async setAnomalyLevel(target: Address, level: number): Promise<void> {
    await ask(this.rpc, "credible_setAnomalyLevel", target, level);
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
  async guards(): Promise<Guards> {
    const registrations: Registration[] = [];
    for (const { source, label, adopter, gasLimit } of await ask<
      (WireInfo & { source?: WireSource })[]
    >(this.rpc, "credible_export")) {
      if (source === undefined) {
        throw new CredibleError(
          `The node's check ${JSON.stringify(label)} is JavaScript, and can run only there. Use the in-process network for this command.`,
        );
      }
      const abi = source.abi && new Interface(source.abi as InterfaceAbi);
      const assertion = await buildAssertion({ ...source, abi }, await this.rules());
      if (assertion.bindings.some(({ trigger }) => "windowDuration" in trigger)) {
        warnOnce(
          `${label}: its flow windows stay with the node, so this command starts them empty.`,
        );
      }
      registrations.push({
        ...attach(assertion, adopter.toLowerCase(), source.fn),
        label,
        gasLimit: BigInt(gasLimit),
      });
    }
    return { registrations, memory: NO_MEMORY, strict: this.status.strict };
  }

  /** Tells this process's listeners of the verdicts that the node has given since we last asked. */
  async catchUp(): Promise<void> {
    for (const wire of await ask<WireVerdict[]>(this.rpc, "credible_verdictsSince", this.heard)) {
      if (wire.id <= this.heard) continue;
      this.heard = wire.id;
      this.court.emit("verdict", this.receive(wire));
    }
  }

  private receive(wire: WireVerdict): Verdict {
    const verdict = verdictFromWire(wire);
    this.ids.set(verdict, wire.id);
    verdict.warnings.forEach(warnOnce);
    return verdict;
  }

  /** The node may have been started with another config, and ours must hold for this process too. */
  private async ensureConfig(): Promise<void> {
    for (const options of this.court.setup.config.assertions) {
      const { label } = options;
      const isCheck = !("assertion" in options);
      if (
        isCheck &&
        (await this.list()).some((info) => label === undefined || info.label === label)
      )
        continue;
      (await this.register(options, false)).warnings.forEach(warnOnce);
    }
  }
}
