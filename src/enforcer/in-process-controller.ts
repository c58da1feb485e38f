import type { Address, Hex } from "../chain/hex";
import type { Transaction } from "../chain/transaction";
import type { Builder } from "../engine/builders";
import type { AssertionSet } from "../engine/judge";
import type { ExecutionEnv } from "../engine/trace/execute";
import type { Verdict } from "../engine/verdict";
import { CredibleError } from "../errors";
import type { Mode } from "../project/config";
import type { EveryOptions, RegisterOptions } from "../project/options";
import { explain } from "../report/explain";
import type { ReportContext } from "../report/report-context";
import type { ChainLock } from "./chain-lock";
import type { Controller, Registered, RegistrationInfo } from "./controller";
import type { ModePolicy } from "./mode-policy";
import type { Network } from "./network";
import { readFields, readSigned } from "./parse-send-request";
import type { Registrar } from "./registrar";
import { infoOf, infoOfEvery } from "./registration-info";
import type { RegistrationStore } from "./registration-store";
import { RegistryStandIn } from "./registry/stand-in";
import type { SendPipeline } from "./send-pipeline";
import type { SendFields } from "./host-setup";
import type { TransactionJudge } from "./transaction-judge";
import type { VerdictHistory } from "./verdict-history";
import type { VerdictRecorder } from "./verdict-recorder";

/** Carries out the calls of `hre.credible` when this process holds the registrations. */
export class InProcessController implements Controller {
  private readonly standIn: RegistryStandIn;

  constructor(
    private readonly lock: ChainLock,
    private readonly store: RegistrationStore,
    private readonly history: VerdictHistory,
    private readonly registrar: Registrar,
    private readonly network: Network,
    pipeline: SendPipeline,
    private readonly judge: TransactionJudge,
    private readonly mode: ModePolicy,
    private readonly recorder: VerdictRecorder,
    private readonly context: ReportContext,
  ) {
    this.standIn = new RegistryStandIn(store, network.rpc, (request) => pipeline.handle(request));
  }

  register(options: RegisterOptions | EveryOptions, once: boolean): Promise<Registered> {
    return this.withConfig("register", () =>
      once ? this.registrar.registerOnce(options) : this.registrar.register(options),
    );
  }

  remove(id: string): Promise<void> {
    return this.withConfig("remove", () => this.store.remove(id));
  }

  list(): Promise<RegistrationInfo[]> {
    return this.withConfig("list", () => {
      const { registrations, every, once, memory } = this.store.entries;
      return [
        ...registrations.map((each) => infoOf(each)),
        ...every.map((each) => infoOfEvery(each, memory)),
        ...once.map((each) => infoOf(each, true)),
      ];
    });
  }

  clear(): Promise<void> {
    return this.lock.run("clear", () => this.store.clear());
  }

  setMode(mode: Mode): Promise<void> {
    return this.lock.run("setMode", () => void (this.mode.current = mode));
  }

  setAnomalyLevel(target: Address, level: number): Promise<void> {
    const { store } = this;
    return this.lock.run("setAnomalyLevel", () =>
      store.update({ anomalyLevels: new Map(store.entries.anomalyLevels).set(target, level) }),
    );
  }

  registry(at?: Address): Promise<Address> {
    return this.lock.run("registry", () => this.standIn.install(at));
  }

  setBuilder(builder: Builder): Promise<void> {
    return this.lock.run("setBuilder", () => this.standIn.setBuilder(builder));
  }

  simulate(given: SendFields | Hex): Promise<Verdict> {
    return this.withConfig("simulate", async () => {
      const executionEnv = await this.network.executionEnv();
      const transaction =
        typeof given === "string"
          ? readSigned(given).transaction
          : await this.draft(given, executionEnv);
      const judged = await this.judge.judge(transaction, executionEnv, this.store.entries.once);
      this.recorder.simulated(judged);
      return judged.verdict;
    });
  }

  /** Waits for the sends that were made before it. */
  verdict(hash?: Hex): Promise<Verdict | undefined> {
    const { history } = this;
    return this.lock.run("verdict", async () => {
      if (this.store.active) await this.network.checkForUnseenBlocks?.();
      return hash === undefined ? history.last : history.byHash(hash)?.verdict;
    });
  }

  async explain(verdict: Verdict): Promise<string> {
    const judgement = await this.history.judgementOf(verdict);
    if (judgement) return explain(judgement, this.context);
    throw new CredibleError(
      "Only a verdict that this network gave can be explained, and not a copy of one.",
    );
  }

  assertionSet(): Promise<AssertionSet> {
    return this.withConfig("assertionSet", () => this.store.assertionSet());
  }

  private withConfig<Result>(
    action: string,
    work: () => Promise<Result> | Result,
  ): Promise<Result> {
    return this.lock.run(action, async () => {
      await this.registrar.loadConfig();
      return work();
    });
  }

  /** As it would be sent; but a sender who names no fee and could not pay one is let off. */
  private async draft(fields: SendFields, executionEnv: ExecutionEnv): Promise<Transaction> {
    const { state } = executionEnv;
    const nextNonce = async (sender: Address): Promise<bigint> =>
      (await state.account(sender)).nonce;
    const defaults = { rpc: this.network.rpc, executionEnv, nextNonce };
    const { transaction } = await readFields(fields, defaults);
    const { from, value, gasLimit, maxFeePerGas } = transaction;
    const canPay = (await state.account(from)).balance >= value + gasLimit * maxFeePerGas;
    if (canPay || fields.gasPrice || fields.maxFeePerGas) return transaction;
    return { ...transaction, maxFeePerGas: 0n, maxPriorityFeePerGas: 0n, feeExempt: true };
  }
}
