import { toBytes } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Write } from "../../chain/state";
import { freeTransaction } from "../../chain/transaction";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { judge, type Judgement } from "../../engine/judge";
import type { Memory } from "../../engine/memory";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { blocksIn, type Call, calldataOf, type Step, type Wait } from "../step";
import { outputWordsOf } from "./output-words";
import type { View } from "./provider-interceptor";
import type { BlockTime } from "./network-state-writer";
import type { BaseChain } from "./base-chain";
import { answerViewCall } from "./in-memory-eth-call";

/** A step that took effect, with its results, so that a later sequence can reuse it unexecuted. */
export interface ExecutedStep {
  readonly step: Step;
  readonly writes: readonly Write[];
  readonly memory: Memory;
  readonly outputs: readonly bigint[];
}

/** Steps that were accepted, and a call after them that violates. */
export interface Finding {
  readonly executed: readonly ExecutedStep[];
  readonly call: Call;
  readonly judgement: Judgement;
}

export function stepsOf({ executed, call }: Finding): Step[] {
  return [...executed.map(({ step }) => step), call];
}

/** A chain in memory, with one call to a block. A call that reverts leaves nothing behind. */
export class Sequence {
  readonly executed: ExecutedStep[] = [];
  private readonly state: Overlay;
  private latest: BlockTime;
  private memory: Memory;

  private constructor(readonly chain: BaseChain) {
    this.state = new Overlay(chain.state);
    this.latest = chain.start;
    this.memory = chain.assertionSet.memory;
  }

  static async begin(chain: BaseChain, prefix: readonly ExecutedStep[] = []): Promise<Sequence> {
    await chain.rewind();
    const sequence = new Sequence(chain);
    for (const executed of prefix) sequence.append(executed);
    return sequence;
  }

  /** Where the next call runs. */
  get executionEnv(): ExecutionEnv {
    const { number, timestamp } = this.latest;
    return this.executionEnvAt({ number: number + 1n, timestamp: timestamp + 1n });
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
    this.append({ step, writes: [], memory: this.memory, outputs: [] });
  }

  /** Changes nothing. Gives the reason, for a call that no block could include. */
  async judge(call: Call): Promise<Judgement | string> {
    const { start, txGas, assertionSet, hasChecks, interceptor } = this.chain;
    const from = call.sender.address;
    const { nonce, balance } = await this.state.account(from);
    if (call.value > balance) return "the sender has less ether than the call carries";
    const transaction = freeTransaction({
      from,
      to: call.action.target.address,
      nonce,
      value: call.value,
      data: toBytes(calldataOf(call, start.timestamp)),
      gasLimit: txGas,
    });
    const judging = (): Promise<Judgement> =>
      judge(transaction, this.executionEnv, { ...assertionSet, memory: this.memory });
    try {
      const judgement = await (hasChecks ? this.withProviderView(judging) : judging());
      interceptor.requireUnchanged();
      return judgement;
    } catch (error) {
      if (error instanceof InvalidTransactionError) return error.reason;
      throw error;
    }
  }

  accept(step: Call, { trace, memory }: Judgement): void {
    const outputs = outputWordsOf(trace.root.output, trace.logs);
    this.append({ step, writes: trace.journal, memory, outputs });
  }

  private executionEnvAt(latest: BlockTime): ExecutionEnv {
    const { chain, state } = this;
    return { rules: chain.executionEnv.rules, block: chain.blockAt(latest), state };
  }

  private append(executed: ExecutedStep): void {
    const { step, writes, memory } = executed;
    const [blocks, seconds] = step.kind === "wait" ? [blocksIn(step), step.seconds] : [1n, 1n];
    this.latest = {
      number: this.latest.number + blocks,
      timestamp: this.latest.timestamp + seconds,
    };
    this.state.apply(writes);
    this.chain.stateWriter.note(writes);
    this.memory = memory;
    this.executed.push(executed);
  }
}
