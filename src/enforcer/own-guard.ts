import { getAddress } from "ethers";

import type { Address, Hex } from "../chain/hex";
import { ask } from "../chain/rpc";
import type { Transaction } from "../chain/transaction";
import { type AssertionSet, judge } from "../engine/judge";
import type { Registration } from "../engine/registration";
import { verdictOf } from "../engine/summarize";
import type { ExecutionEnv } from "../engine/trace/execute";
import { describeTrigger } from "../engine/triggers/describe";
import type { Verdict } from "../engine/verdict";
import { CredibleError, messageOf } from "../errors";
import type { Mode } from "../project/config";
import type { RegisterOptions } from "../project/options";
import { type Resolved, resolveRegistration } from "../registration/resolve";
import { warnOnce } from "../report/console";
import { explain } from "../report/explain";
import type { Court } from "./court";
import type { Gate } from "./gate";
import type { Guard, Registered, RegistrationInfo } from "./guard";
import { LocalGate } from "./local/local-gate";
import type { SettingsWatch } from "./local/settings";
import type { SendFields } from "./network";
import { Referee, show } from "./referee";
import { RemoteGate } from "./remote/remote-gate";
import { readFields, readSigned } from "./submission";

export function infoOf(registration: Registration, once: boolean): RegistrationInfo {
  const { id, label, adopter, adopterAbi, assertion, bindings, gasLimit } = registration;
  const triggers = bindings.map(({ fn, trigger }) => ({
    fn: assertion.functionName(fn),
    trigger: describeTrigger(trigger, adopterAbi),
  }));
  return {
    id,
    label,
    adopter: getAddress(adopter),
    assertion: assertion.name,
    triggers,
    gasLimit,
    once,
  };
}

/** The registrations that this process holds and enforces itself. */
export class OwnGuard implements Guard {
  readonly gate: Gate;
  private readonly referee: Referee;
  private configured?: readonly Registration[];
  private onceCount = 0;

  constructor(
    private readonly court: Court,
    watch?: SettingsWatch,
  ) {
    this.referee = new Referee(court);
    const prepare = (): Promise<void> => this.loadConfig();
    this.gate = watch
      ? new LocalGate(court, this.referee, watch, prepare)
      : new RemoteGate(court, this.referee, prepare);
  }

  register(options: RegisterOptions, once: boolean): Promise<Registered> {
    return this.change("register", async () => {
      const { ledger } = this.court;
      const resolved = await this.resolve(options);
      let { registration } = resolved;
      await this.gate.engage();
      if (once) {
        // An id of its own, so that it shares no memory with a lasting registration of the same code.
        registration = { ...registration, id: `${registration.id}-${++this.onceCount}` };
        ledger.update({ once: [...ledger.entries.once, registration] });
      } else {
        ledger.add(registration);
      }
      this.court.emit("registered", registration);
      return { info: infoOf(registration, once), warnings: resolved.warnings };
    });
  }

  remove(id: string): Promise<void> {
    return this.change("remove", () => this.court.ledger.remove(id));
  }

  list(): Promise<RegistrationInfo[]> {
    return this.change("list", () => {
      const { registrations, once } = this.court.ledger.entries;
      return [
        ...registrations.map((each) => infoOf(each, false)),
        ...once.map((each) => infoOf(each, true)),
      ];
    });
  }

  clear(): Promise<void> {
    return this.court.exclusively("clear", () => this.court.ledger.clear());
  }

  setMode(mode: Mode): Promise<void> {
    return this.court.exclusively("setMode", () => void (this.court.mode = mode));
  }

  setAnomalyLevel(target: Address, level: number): Promise<void> {
    const { ledger } = this.court;
    return this.court.exclusively("setAnomalyLevel", () =>
      ledger.update({ anomalyLevels: new Map(ledger.entries.anomalyLevels).set(target, level) }),
    );
  }

  simulate(given: SendFields | Hex): Promise<Verdict> {
    return this.change("simulate", async () => {
      const executionEnv = await this.gate.executionEnv();
      const transaction =
        typeof given === "string"
          ? readSigned(given).transaction
          : await this.draft(given, executionEnv);
      const judgement = await judge(
        transaction,
        executionEnv,
        this.referee.assertionSet(this.court.ledger.entries.once),
      );
      const verdict = verdictOf(judgement);
      this.court.history.add({ verdict, simulated: true }, judgement);
      show(verdict);
      this.court.emit("simulated", verdict, judgement);
      return verdict;
    });
  }

  /** Waits for the sends that were made before it. */
  verdict(hash?: Hex): Promise<Verdict | undefined> {
    const { history } = this.court;
    return this.court.exclusively("verdict", () =>
      hash === undefined ? history.last : history.byHash(hash)?.verdict,
    );
  }

  async explain(verdict: Verdict): Promise<string> {
    const judgement = await this.court.history.judgementOf(verdict);
    if (judgement) return explain(judgement, this.court.setup);
    throw new CredibleError(
      "Only a verdict that this network gave can be explained, and not a copy of one.",
    );
  }

  assertionSet(): Promise<AssertionSet> {
    return this.change("guards", () => this.referee.assertionSet());
  }

  private change<Result>(action: string, work: () => Promise<Result> | Result): Promise<Result> {
    return this.court.exclusively(action, async () => {
      await this.loadConfig();
      return work();
    });
  }

  /** As it would be sent; but a sender who names no fee and could not pay one is let off. */
  private async draft(fields: SendFields, executionEnv: ExecutionEnv): Promise<Transaction> {
    const nextNonce = async (sender: Address): Promise<bigint> =>
      (await executionEnv.state.account(sender)).nonce;
    const { transaction } = await readFields(fields, {
      rpc: this.gate.rpc,
      executionEnv,
      nextNonce,
    });
    const { from, value, gasLimit, maxFeePerGas } = transaction;
    const canPay =
      (await executionEnv.state.account(from)).balance >= value + gasLimit * maxFeePerGas;
    if (canPay || fields.gasPrice || fields.maxFeePerGas) return transaction;
    return { ...transaction, maxFeePerGas: 0n, maxPriorityFeePerGas: 0n, feeExempt: true };
  }

  private async resolve(options: RegisterOptions): Promise<Resolved> {
    const { registration, warnings } = await resolveRegistration(options, {
      ...this.court.setup,
      rules: await this.gate.rules(),
    });
    const { label, adopter } = registration;
    if ((await ask<Hex>(this.gate.rpc, "eth_getCode", adopter, "latest")) !== "0x")
      return { registration, warnings };
    const codeless = `${label}: the adopter ${getAddress(adopter)} has no code. Check the address and the network, unless it is yet to be deployed.`;
    return { registration, warnings: [...warnings, codeless] };
  }

  private async loadConfig(): Promise<void> {
    const { ledger, setup } = this.court;
    if (!ledger.entries.configPending) return;
    if (this.configured === undefined) {
      const registrations: Registration[] = [];
      for (const [at, options] of setup.config.assertions.entries()) {
        const { registration, warnings } = await this.resolve(options).catch((cause: unknown) => {
          throw new CredibleError(
            `credible.assertions[${at}] in the Hardhat config: ${messageOf(cause)}`,
            { cause },
          );
        });
        warnings.forEach(warnOnce);
        registrations.push(registration);
        this.court.emit("registered", registration);
      }
      this.configured = registrations;
    }
    await this.gate.engage();
    for (const registration of this.configured) ledger.add(registration);
    ledger.update({ configPending: false });
  }
}
