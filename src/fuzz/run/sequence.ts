import { toBytes } from "../../chain/hex";
import { Overlay } from "../../chain/overlay";
import type { Write } from "../../chain/state";
import { freeTransaction } from "../../chain/transaction";
import { InvalidTransactionError } from "../../engine/evm/transact";
import { judge, type Judgement } from "../../engine/judge";
import type { Memory } from "../../engine/memory";
import type { ExecutionEnv } from "../../engine/trace/execute";
import { blocksIn, type Call, calldataOf, type Step, type Wait } from "../step";
import { announcedIn } from "./announced";
import type { View } from "./lookout";
import type { Clock } from "./mirror";
import type { Simulator } from "./simulator";
import { answerViewCall } from "./view-call";

/** A step that took effect, with all that is needed to get past it again without executing it. */
export interface Played {
  readonly step: Step;
  readonly writes: readonly Write[];
  readonly memory: Memory;
  readonly announced: readonly bigint[];
}

/** Steps that were accepted, and a call after them that violates. */
export interface Finding {
  readonly played: readonly Played[];
  readonly call: Call;
  readonly judgement: Judgement;
}

export function stepsOf({ played, call }: Finding): Step[] {
  return [...played.map(({ step }) => step), call];
}

/** A chain in memory, with one call to a block. A call that reverts leaves nothing behind. */
export class Sequence {
  readonly played: Played[] = [];
  private readonly state: Overlay;
  private clock: Clock;
  private memory: Memory;

  private constructor(readonly simulator: Simulator) {
    this.state = new Overlay(simulator.base);
    this.clock = simulator.start;
    this.memory = simulator.assertionSet.memory;
  }

  static async begin(simulator: Simulator, prefix: readonly Played[] = []): Promise<Sequence> {
    await simulator.rewind();
    const sequence = new Sequence(simulator);
    for (const played of prefix) sequence.append(played);
    return sequence;
  }

  /** Where the next call runs. */
  get executionEnv(): ExecutionEnv {
    const { number, timestamp } = this.clock;
    return this.executionEnvAt({ number: number + 1n, timestamp: timestamp + 1n });
  }

  /** Runs hints or checks, to which the provider answers as this sequence would. */
  expose<Result>(work: () => Promise<Result>): Promise<Result> {
    const { simulator, state, clock } = this;
    const view: View = {
      call: (params) => answerViewCall(params, this.executionEnvAt(clock)),
      show: () => simulator.mirror.show(state, clock),
    };
    return simulator.lookout.during(view, work);
  }

  wait(step: Wait): void {
    this.append({ step, writes: [], memory: this.memory, announced: [] });
  }

  /** Changes nothing. Gives the reason, for a call that no block could include. */
  async judge(call: Call): Promise<Judgement | string> {
    const { start, txGas, assertionSet, hasChecks, lookout } = this.simulator;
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
      const judgement = await (hasChecks ? this.expose(judging) : judging());
      lookout.requireUnchanged();
      return judgement;
    } catch (error) {
      if (error instanceof InvalidTransactionError) return error.reason;
      throw error;
    }
  }

  accept(step: Call, { trace, memory }: Judgement): void {
    const announced = announcedIn(trace.root.output, trace.logs);
    this.append({ step, writes: trace.journal, memory, announced });
  }

  private executionEnvAt(clock: Clock): ExecutionEnv {
    const { simulator, state } = this;
    return { rules: simulator.executionEnv.rules, block: simulator.blockAt(clock), state };
  }

  private append(played: Played): void {
    const { step, writes, memory } = played;
    const [blocks, seconds] = step.kind === "wait" ? [blocksIn(step), step.seconds] : [1n, 1n];
    this.clock = { number: this.clock.number + blocks, timestamp: this.clock.timestamp + seconds };
    this.state.apply(writes);
    this.simulator.mirror.note(writes);
    this.memory = memory;
    this.played.push(played);
  }
}
