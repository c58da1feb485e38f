import { type Address, NO_BYTES, toBytes } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Write } from "../../chain/state";
import { freeTransaction, type Transaction } from "../../chain/transaction";
import { underOtherBuilder } from "../../engine/builders";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { judge, type Judgement, type Run } from "../../engine/judge";
import type { Memory } from "../../engine/memory";
import type { ExecutionEnv } from "../../engine/trace/execute";
import type { Frame, Trace } from "../../engine/trace/trace";
import {
  ATTACK_ORIGIN,
  attackCalldata,
  ATTACKER_CODE,
  framesOfAttack,
  framesUnder,
} from "../attacker/attack-transaction";
import { type CreatedAddresses, withRealAddresses } from "../setup/contracts-created-by-calls";
import { contractsAt } from "../setup/default-targets";
import type { ResolvedSetup } from "../setup/resolve-setup";
import {
  blocksIn,
  type Call,
  calldataOf,
  callsOf,
  mapCalls,
  type Send,
  type Step,
  type Wait,
} from "../step";
import type { BaseChain } from "./base-chain";
import { answerViewCall } from "./in-memory-eth-call";
import type { BlockTime } from "./network-state-writer";
import { outputWordsOf } from "./output-words";
import type { View } from "./provider-interceptor";

/** A step that took effect, with its results, so that a later sequence need not execute it again. */
export interface ExecutedStep {
  readonly step: Step;
  readonly writes: readonly Write[];
  readonly memory: Memory;
  /** The words that it returned or logged. */
  readonly outputs: readonly bigint[];
  /** By this step and all before it. */
  readonly created: CreatedAddresses;
}

/** Steps that were accepted, and a transaction after them that violates. */
export interface Finding {
  readonly executed: readonly ExecutedStep[];
  readonly last: Send;
  readonly judgement: Judgement;
  /** The judgement's failed run that the finding is about. */
  readonly run: Run;
}

/** A call that was really made, alone or inside an attack. */
export interface MadeCall {
  readonly call: Call;
  readonly frame: Frame;
}

const NOTHING_CREATED: CreatedAddresses = new Map();

export function stepsOf({ executed, last }: Pick<Finding, "executed" | "last">): Step[] {
  return [...executed.map(({ step }) => step), last];
}

export function failedRuns({ runs }: Judgement): Run[] {
  return runs.filter(({ outcome }) => outcome !== "passed");
}

/** A chain in memory, with one transaction to a block. One that reverts leaves nothing behind. */
export class Sequence {
  readonly executed: ExecutedStep[] = [];
  created = NOTHING_CREATED;
  private readonly state: Overlay;
  private latest: BlockTime;
  private memory: Memory;
  private next?: ExecutionEnv;

  private constructor(
    readonly chain: BaseChain,
    private readonly setup: ResolvedSetup,
  ) {
    this.state = new Overlay(chain.state);
    this.latest = chain.start;
    this.memory = chain.assertionSet.memory;
  }

  static async begin(
    { chain, setup }: { readonly chain: BaseChain; readonly setup: ResolvedSetup },
    prefix: readonly ExecutedStep[] = [],
  ): Promise<Sequence> {
    await chain.rewind();
    const sequence = new Sequence(chain, setup);
    for (const executed of prefix) sequence.append(executed);
    return sequence;
  }

  /** Where the next transaction runs. */
  get executionEnv(): ExecutionEnv {
    const { number, timestamp } = this.latest;
    return (this.next ??= this.executionEnvAt({ number: number + 1n, timestamp: timestamp + 1n }));
  }

  /** Runs hints or checks, to which the provider answers as this sequence would. */
  withProviderView<Result>(work: () => Promise<Result>): Promise<Result> {
    const { chain, state, latest } = this;
    const view: View = {
      call: (params) => answerViewCall(params, this.executionEnvAt(latest)),
      show: () => chain.stateWriter.show(state, latest),
    };
    return chain.interceptor.during(view, work);
  }

  wait(step: Wait): void {
    this.append({ step, writes: [], memory: this.memory, outputs: [], created: this.created });
  }

  /** Changes nothing. Gives the reason, for a transaction that no block could include. */
  async judge(send: Send, observer?: ExecutionEnv["observer"]): Promise<Judgement | string> {
    const { assertionSet, hasChecks, interceptor, paysForGas } = this.chain;
    const free = await this.transactionOf(send);
    if (typeof free === "string") return free;
    const { transaction, executionEnv } = paysForGas
      ? await underOtherBuilder(free.transaction, free.executionEnv, [])
      : free;
    const judging = (): Promise<Judgement> =>
      judge(transaction, { ...executionEnv, observer }, { ...assertionSet, memory: this.memory });
    try {
      const judgement = await (hasChecks ? this.withProviderView(judging) : judging());
      interceptor.requireUnchanged();
      return judgement;
    } catch (error) {
      if (error instanceof InvalidTransactionError) return error.reason;
      throw error;
    }
  }

  /** The calls that a judged transaction made. A callback that never came makes none. */
  callsMade(send: Send, { root }: Trace): MadeCall[] {
    if (send.kind === "call") return [{ call: send, frame: root }];
    const calls = callsOf(send);
    const real = calls.map((call) => withRealAddresses(call, this.created));
    return framesOfAttack(real, root, this.chain.start.timestamp).flatMap((frame, at) =>
      frame ? { call: calls[at]!, frame } : [],
    );
  }

  async accept(step: Send, { trace, memory }: Judgement): Promise<void> {
    const outputs = outputWordsOf(trace.root.output, trace.logs);
    const writes = await this.writesOf(step, trace);
    this.append({ step, writes, memory, outputs, created: await this.createdAfter(trace) });
  }

  private async transactionOf(
    given: Send,
  ): Promise<{ transaction: Transaction; executionEnv: ExecutionEnv } | string> {
    const { created, executionEnv, chain } = this;
    for (const { action } of callsOf(given)) {
      const { isCreated, address, name } = action.target;
      if (isCreated && !created.has(address)) return `no earlier step has created ${name}`;
    }
    const send =
      created.size === 0 ? given : mapCalls(given, (call) => withRealAddresses(call, created));
    const { address } = send.sender;
    const account = await this.state.account(address);
    const [gasLimit, start] = [chain.txGas, chain.start.timestamp];
    if (send.kind === "call") {
      if (send.value > account.balance) return "the sender has less ether than the call carries";
      const data = calldataOf(send, start);
      const fields = { from: address, to: send.action.target.address, value: send.value, data };
      const transaction = freeTransaction({ ...fields, nonce: account.nonce, gasLimit });
      return { transaction, executionEnv };
    }

    if (account.code.length > 0) return "the sender is a contract, whose code no attacker replaces";
    const state = new Overlay(this.state);
    state.write({ kind: "account", address, account: { ...account, code: ATTACKER_CODE } });
    const { nonce } = await state.account(ATTACK_ORIGIN);
    const data = toBytes(attackCalldata(send.calls, start));
    const transaction = freeTransaction({
      from: ATTACK_ORIGIN,
      to: address,
      nonce,
      data,
      gasLimit,
    });
    return { transaction, executionEnv: { ...executionEnv, state } };
  }

  /** The journal, less what was lent for the transaction: the attacker's code and ether for gas. */
  private async writesOf(send: Send, trace: Trace): Promise<readonly Write[]> {
    const { journal, transaction, gasUsed } = trace;
    if (send.kind === "call" && transaction.feeExempt) return journal;
    const after = new Overlay(this.state).apply(journal);
    const writes: Write[] = [...journal];
    if (send.kind === "attack") {
      const { address } = send.sender;
      const account = { ...(await after.account(address)), code: NO_BYTES };
      writes.push({ kind: "account", address, account });
    }
    if (!transaction.feeExempt) {
      const { from: address, gasLimit, maxFeePerGas } = transaction;
      const account = await after.account(address);
      const balance = account.balance - (gasLimit - gasUsed) * maxFeePerGas;
      writes.push({ kind: "account", address, account: { ...account, balance } });
    }
    return writes;
  }

  private async createdAfter({ root, journal }: Trace): Promise<CreatedAddresses> {
    const creations = framesUnder(root).filter(({ kind }) => kind === "create");
    if (creations.length === 0) return this.created;
    const after = { ...this.executionEnv, state: new Overlay(this.state).apply(journal) };
    const created = new Map<Address, Address>(this.created);
    for (const { target: address, error } of creations) {
      if (error !== undefined || [...created.values()].includes(address)) continue;
      const [contract] = await contractsAt(address, this.setup.catalog, after);
      const target = contract && this.setup.created.next(contract, created);
      if (target) created.set(target.address, address);
    }
    return created;
  }

  private executionEnvAt(latest: BlockTime): ExecutionEnv {
    const { chain, state } = this;
    return { rules: chain.executionEnv.rules, block: chain.blockAt(latest), state };
  }

  private append(executed: ExecutedStep): void {
    const { step, writes, memory, created } = executed;
    const [blocks, seconds] = step.kind === "wait" ? [blocksIn(step), step.seconds] : [1n, 1n];
    const { number, timestamp } = this.latest;
    this.latest = { number: number + blocks, timestamp: timestamp + seconds };
    this.next = undefined;
    this.state.apply(writes);
    this.chain.stateWriter.note(writes);
    this.memory = memory;
    this.created = created;
    this.executed.push(executed);
  }
}
