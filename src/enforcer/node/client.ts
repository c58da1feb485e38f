import { Interface, type InterfaceAbi } from "ethers";

import { type Address, type Hex, toQuantity } from "../../chain/hex";
import { ask, type Rpc } from "../../chain/rpc";
import type { Rules } from "../../chain/rules";
import type { AssertionSet } from "../../engine/judge";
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
export class NodeClient implements Guard {
  private ids = new WeakMap<Verdict, number>();
  private readonly rpc: Rpc;
  /** The instance of the node that holds our config's assertions. */
  private met?: string;
  private heard = 0;
  /** The instance of the node that this process last registered with. */
  private entrusted?: string;

  private constructor(
    private readonly court: Court,
    private readonly rules: () => Promise<Rules>,
  ) {
    this.rpc = court.setup.upstream;
  }

  /** Nothing when the network is of any other kind. */
  static async detect(court: Court, rules: () => Promise<Rules>): Promise<NodeClient | undefined> {
    const status = await statusOf(court.setup.upstream);
    if (status === undefined) return undefined;
    const client = new NodeClient(court, rules);
    await client.meet(status);
    return client;
  }

  /** Rejects if the node has lost what this process registered, so that no send goes unchecked. */
  async beforeSend(): Promise<void> {
    const { instance } = await this.currentStatus();
    if ((this.entrusted ?? instance) === instance) return;
    throw new CredibleError(
      "The node was restarted, and has lost the assertions that this process registered, so " +
        "nothing was sent. Register them again, or call credible.clear() to go on without them.",
    );
  }

  async register(options: RegisterOptions, once: boolean): Promise<Registered> {
    const { instance } = await this.currentStatus();
    const registered = await this.upload(options, once);
    this.entrusted = instance;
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
    this.entrusted = undefined;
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
  async assertionSet(): Promise<AssertionSet> {
    const { strict } = await this.currentStatus();
    const registrations: Registration[] = [];
    for (const { source, label, adopter, gasLimit } of await ask<WireExport[]>(
      this.rpc,
      "credible_export",
    )) {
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
    return { registrations, memory: NO_MEMORY, strict };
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

  private async upload(options: RegisterOptions, once: boolean): Promise<Registered> {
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

  private async currentStatus(): Promise<WireStatus> {
    const status = await statusOf(this.rpc);
    if (status === undefined) {
      throw new CredibleError(
        "The node no longer runs hardhat-credible, so it judges nothing. Start this script again.",
      );
    }
    if (status.instance !== this.met) await this.meet(status);
    return status;
  }

  /** The node may have been started with another config, and ours must hold for this process too. */
  private async meet(status: WireStatus): Promise<void> {
    const { strict, assertions } = this.court.setup.config;
    if (strict && !status.strict) {
      warnOnce(
        "The config asks for strict mode, but the node judges without it. Restart it from this project.",
      );
    }
    for (const options of assertions) {
      if (!("assertion" in options) && (await this.holdsCheck(options))) continue;
      (await this.upload(options, false)).warnings.forEach(warnOnce);
    }
    this.met = status.instance;
    this.heard = status.verdicts;
    this.ids = new WeakMap();
  }

  private async holdsCheck({ adopter, label }: RegisterOptions): Promise<boolean> {
    const address = await resolveAddress("The adopter", adopter);
    return (await ask<WireExport[]>(this.rpc, "credible_export")).some(
      (held) =>
        held.source === undefined &&
        held.adopter.toLowerCase() === address &&
        held.label === (label ?? held.label),
    );
  }
}
