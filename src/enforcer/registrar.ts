import { checksummed } from "../chain/checksum";
import type { Address, Hex } from "../chain/hex";
import { ask } from "../chain/rpc";
import { findInstances, withInstances } from "../engine/instances";
import type { EveryRegistration, Registration } from "../engine/registration";
import { watchedWithoutCode } from "../engine/triggers/missed";
import { CredibleError, messageOf } from "../errors";
import type { EveryOptions, RegisterOptions } from "../project/options";
import { checkOptions, hasEvery } from "../registration/check-options";
import { configuredAssertions } from "../registration/configured";
import { PLACEHOLDER, resolveEvery } from "../registration/every";
import { resolveRegistration } from "../registration/resolve";
import { warnOnce } from "../report/console";
import type { ReportContext } from "../report/report-context";
import type { Registered } from "./controller";
import type { Events } from "./events";
import type { Network } from "./network";
import { infoOf, infoOfEvery } from "./registration-info";
import type { RegistrationStore } from "./registration-store";
import type { VerdictRecorder } from "./verdict-recorder";

type Built = Registration | EveryRegistration;

/** Builds registrations from what a user or the config gives, and puts them in force. */
export class Registrar {
  /** The config's, kept for each time that a revert or a reset takes them out of the store. */
  private configured?: readonly Built[];
  private onceCount = 0;

  constructor(
    private readonly context: ReportContext,
    private readonly store: RegistrationStore,
    private readonly network: Network,
    private readonly recorder: VerdictRecorder,
    private readonly events: Events,
  ) {}

  /** Comes before anything is judged. */
  async prepare(): Promise<void> {
    await this.loadConfig();
    await this.network.takeControl();
  }

  /** The config's assertions need compiled artifacts, so they are built when first needed. */
  async loadConfig(): Promise<void> {
    if (!this.store.entries.configPending) return;
    this.configured ??= await this.buildConfigured();
    for (const built of this.configured) await this.add(built);
    this.store.update({ configPending: false });
  }

  async register(options: RegisterOptions | EveryOptions): Promise<Registered> {
    const { built, warnings } = await this.build(options);
    return { info: await this.add(built), warnings };
  }

  async registerOnce(options: RegisterOptions | EveryOptions): Promise<Registered> {
    const { built, warnings } = await this.build(options);
    if ("template" in built)
      throw new CredibleError("once takes one adopter, not every. Name the contract.");
    await this.network.takeControl();
    // An id of its own, so that it shares no memory with a lasting registration of the same code.
    const registration = { ...built, id: `${built.id}-${++this.onceCount}` };
    this.store.update({ once: [...this.store.entries.once, registration] });
    const info = infoOf(registration, true);
    this.events.emit("registered", info);
    return { info, warnings };
  }

  private async add(built: Built): Promise<Registered["info"]> {
    const { store } = this;
    await this.network.takeControl();
    if ("template" in built) await this.addEvery(built);
    else store.add(built);
    const info = "template" in built ? infoOfEvery(built, store.entries.memory) : infoOf(built);
    this.events.emit("registered", info);
    return info;
  }

  /** Looking earlier instances up guards nothing more, but lists and counts them from the start. */
  private async addEvery(every: EveryRegistration): Promise<void> {
    const { store, network } = this;
    const { memory } = store.entries;
    const accounts = await network.recentAccounts();
    const found = await findInstances(accounts, [every], memory, await network.executionEnv());
    store.addEvery(every);
    store.update({ memory: withInstances(memory, found) });
    this.recorder.instances(found);
  }

  private async buildConfigured(): Promise<Built[]> {
    const all: Built[] = [];
    for (const { place, options } of await configuredAssertions(this.context)) {
      const { built, warnings } = await this.build(options).catch((cause: unknown) => {
        throw new CredibleError(`${place()}: ${messageOf(cause)}`, { cause });
      });
      warnings.forEach(warnOnce);
      all.push(built);
    }
    return all;
  }

  private async build(options: unknown): Promise<{ built: Built; warnings: string[] }> {
    checkOptions("options", options);
    const { project, config } = this.context;
    const setting = { project, config, rules: await this.network.rules() };
    if (hasEvery(options)) {
      const { every, warnings } = await resolveEvery(options, setting);
      return { built: every, warnings: [...warnings, ...(await this.codeless(every.template))] };
    }
    const { registration, warnings } = await resolveRegistration(options, setting);
    return { built: registration, warnings: [...warnings, ...(await this.codeless(registration))] };
  }

  /** A warning for the adopter, and for each watched token or target, that has no code. */
  private async codeless({ label, adopter, bindings }: Registration): Promise<string[]> {
    const lacksCode = async (address: Address): Promise<boolean> =>
      address !== PLACEHOLDER &&
      (await ask<Hex>(this.network.rpc, "eth_getCode", address, "latest")) === "0x";
    const warnings: string[] = [];
    if (await lacksCode(adopter)) {
      warnings.push(
        `${label}: the adopter ${checksummed(adopter)} has no code. Check the address and the network, unless it is yet to be deployed.`,
      );
    } else if (adopter !== PLACEHOLDER) {
      // Where the adopter is yet to come, so may its tokens be. A verdict warns if they do not.
      const tokens = bindings.flatMap(({ trigger }) => ("token" in trigger ? [trigger.token] : []));
      for (const token of new Set(tokens))
        if (await lacksCode(token)) warnings.push(`${label} ${watchedWithoutCode(token)}`);
    }
    const targets = bindings.map(({ trigger }) => trigger.type === "transaction" && trigger.target);
    for (const target of new Set(targets)) {
      if (!target || target === adopter || !(await lacksCode(target))) continue;
      warnings.push(
        `${label} waits for transactions to ${checksummed(target)}, which has no code. Check bind and the network.`,
      );
    }
    return warnings;
  }
}
