import type { BlockEnv } from "../../chain/block";
import type { Rules } from "../../chain/rules";
import type { StateReader } from "../../chain/state";
import type { Transaction } from "../../chain/transaction";
import type { FrameHook, Hooks } from "../evm/execution";
import { transact } from "../evm/transact";
import { World } from "../evm/world";
import { Recorder } from "./recorder";
import type { Trace } from "./trace";

/** Where a transaction runs. */
export interface ExecutionEnv {
  readonly rules: Rules;
  readonly block: BlockEnv;
  /** The state just before the transaction. It is only read. */
  readonly state: StateReader;
  /** Sees the branches and comparisons of the transaction, and not those of assertions. */
  readonly observer?: Pick<Hooks, "branch" | "comparison" | "jump">;
}

/**
 * Executes a transaction and records it. `new Overlay(state).apply(trace.journal)` is the state
 * after it. Throws an `InvalidTransactionError` for one that no block could include.
 */
export async function execute(
  transaction: Transaction,
  { rules, block, state, observer }: ExecutionEnv,
  intercept?: FrameHook,
): Promise<Trace> {
  const world = new World(state);
  const recorder = new Recorder(transaction, rules, world, intercept);
  const hooks = Object.assign(recorder, {
    branch: observer?.branch,
    comparison: observer?.comparison,
    jump: observer?.jump,
  });
  return recorder.finish(await transact(transaction, rules, { world, block, hooks }));
}
