import { Interface, type InterfaceAbi } from "ethers";

import { CredibleError, messageOf } from "../../errors";
import type { TaskContext } from "../../project/context";
import { writeTextFile } from "../../project/text-file";
import { addressIn } from "../../registration/check-options";
import type { Call } from "../abi/calldata";
import type { Batch } from "../steps/batch";
import type * as types from "./types";
import { type BatchExport, exportBatch, type ExportOptions, writerOf } from "../formats/export";
import type { ExportFormat } from "../formats";
import { Field } from "../input/field";
import { inspectNetwork } from "../network/network";
import { readSettings, SETTINGS, StepList } from "../steps/read-steps";
import type { BatchSimulation } from "../simulation/result";
import { settingFor, SIMULATION_OPTIONS } from "../simulation/setting";
import { simulateBatch } from "../simulation/simulate";

export type { BatchOptions } from "./types";

const SOURCE = "credible.batch()";

/**
 * No struct has a field named `address`, as that is a word of Solidity. One may hold an account,
 * so a wallet client is known by its `request`.
 */
function viemAddress(object: object): string | undefined {
  return "address" in object || ("request" in object && typeof object.request === "function")
    ? addressIn(object)
    : undefined;
}

/** Builds a batch in code. Each step is read like a step of a file, and a wrong one throws at once. */
export class BatchBuilder {
  private readonly settings: Omit<Batch, "source" | "steps" | "warnings">;
  private readonly list: StepList;

  constructor(
    private readonly context: TaskContext,
    options: types.BatchOptions = {},
  ) {
    const given = Field.of(options, { source: SOURCE, path: "" }, viemAddress).allow(SETTINGS);
    const { deployment, ...settings } = readSettings(given);
    this.settings = settings;
    this.list = new StepList(deployment);
  }

  /** Calls a function, which is named as in `contract.getFunction`. */
  send<Contract extends types.ContractLike, Method extends types.MethodOf<Contract>>(
    contract: Contract,
    method: Method,
    args?: types.ArgumentsOf<Contract, Method>,
    options?: { readonly value?: types.Amount },
  ): this {
    return this.add("send", { ...options, ...this.callOf(contract, method, args) });
  }

  /** Sends ETH, ready-made calldata, or both. */
  sendRaw(call: { to: types.Account; value?: types.Amount; data?: string }): this {
    return this.add("send", call);
  }

  /** Checks what a view function returns. Its output type chooses the check. */
  assert<Contract extends types.ContractLike, Method extends types.MethodOf<Contract>>(
    contract: Contract,
    method: Method,
    args: types.ArgumentsOf<Contract, Method>,
    comparison: types.ResultComparison,
  ): this {
    return this.add("assert", { ...comparison, ...this.callOf(contract, method, args) });
  }

  assertBalance(account: types.Account, comparison: types.Comparison): this {
    return this.add("assert", { ...comparison, balance: account });
  }

  assertBlockNumber(comparison: types.Comparison): this {
    return this.add("assert", { ...comparison, block: "number" });
  }

  assertTimestamp(comparison: types.TimeComparison): this {
    return this.add("assert", { ...comparison, block: "timestamp" });
  }

  assertChainId(chainId: bigint | number, message?: string): this {
    return this.add("assert", { chainId, message });
  }

  assertHasCode(account: types.Account, message?: string): this {
    return this.add("assert", { hasCode: account, message });
  }

  assertNoCode(account: types.Account, message?: string): this {
    return this.add("assert", { noCode: account, message });
  }

  assertCodeHash(account: types.Account, hash: string, message?: string): this {
    return this.add("assert", { codeHash: account, eq: hash, message });
  }

  /** As `batch simulate`. A failing step is a result, not an error. */
  async simulate(options: types.SimulationOptions = {}): Promise<BatchSimulation> {
    const batch = this.batch();
    const given = Field.of(options, { source: SOURCE, path: "" }).allow(SIMULATION_OPTIONS);
    const setting = await settingFor(this.context, (name) => given.get(name));
    return (await simulateBatch(batch, setting)).simulation;
  }

  /** The calls, once the network is known to run their checks: without code, all would pass. */
  async calls(): Promise<Call[]> {
    const { steps } = this.batch();
    await this.export("eip5792");
    return steps.map(({ to, value, data }) => ({ to, value, data }));
  }

  /** As `batch export`. The file is written only if `out` names one. */
  async export(
    format: ExportFormat,
    { out, ...options }: ExportOptions & { readonly out?: string } = {},
  ): Promise<BatchExport> {
    const [batch, writer] = [this.batch(), writerOf(format)];
    const network = await inspectNetwork(await this.context.connect());
    const exported = await exportBatch(batch, network, writer, options);
    if (out !== undefined) await writeTextFile(out, exported.text);
    return exported;
  }

  private batch(): Batch {
    if (this.list.count === 0) throw new CredibleError(`${SOURCE}: add at least one step.`);
    return { source: SOURCE, ...this.settings, steps: [...this.list.steps], warnings: [] };
  }

  private add(kind: "send" | "assert", body: object): this {
    this.list.add(Field.of({ [kind]: body }, { source: SOURCE, path: this.path() }, viemAddress));
    return this;
  }

  private callOf(contract: types.ContractLike, method: string, args: unknown[] = []): object {
    let signature: string | undefined;
    try {
      const abi =
        "interface" in contract ? contract.interface : new Interface(contract.abi as InterfaceAbi);
      signature = abi.getFunction(method, args)?.format("full");
    } catch (cause) {
      const reason = (cause as { shortMessage?: string }).shortMessage ?? messageOf(cause);
      throw new CredibleError(
        `${SOURCE}: ${this.path()}: ${reason}. Pass an ethers or viem contract and a full signature.`,
        { cause },
      );
    }
    if (!signature) {
      throw new CredibleError(`${SOURCE}: ${this.path()}: the contract has no function ${method}.`);
    }
    return { to: contract, function: signature, args };
  }

  private path(): string {
    return `steps[${this.list.count}]`;
  }
}
