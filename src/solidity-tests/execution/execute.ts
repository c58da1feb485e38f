import type { BlockEnv } from "../../chain/block";
import { type Address, toHex } from "../../chain/hex";
import { isAtLeast } from "../../chain/rules";
import { freeTransaction } from "../../chain/transaction";
import { intrinsicGas, runCall } from "../../engine/evm/call";
import type { Execution, Hooks } from "../../engine/evm/execution";
import type { Ending } from "../../engine/evm/frame-results";
import { transact } from "../../engine/evm/transact";
import type { World } from "../../engine/evm/world";
import type { Judgement } from "../../engine/judge";
import { CHAIN_ID, SENDER, TEST_CONTRACT, TEST_GAS } from "../runtime/forge-defaults";
import { describeFailure, TestAbort } from "../runtime/errors";
import { unmetCalls } from "../runtime/expect-call";
import { unmetEmits } from "../runtime/expect-emit";
import { hooksFor } from "./hooks";
import { type SuiteContext, TestRun, type StartState } from "../runtime/test-run";

/** A finished run. "rejected" is the status of a fuzz case that `vm.assume` turned down. */
export interface RunResult {
  readonly run: TestRun;
  readonly status: "passed" | TestAbort["status"];
  readonly reason?: string;
  /** Before refunds, and without the transaction's intrinsic gas. */
  readonly gasUsed: bigint;
  /** When the run failed because an assertion refused a call: the judgement of that call. */
  readonly violation?: Judgement;
}

export interface TestTransaction {
  readonly from?: Address;
  /** Absent for a creation. */
  readonly to?: Address;
  readonly data: Uint8Array;
}

type Send = (...args: Parameters<typeof transact>) => Promise<unknown>;

/** Its block and overrides are read afresh, since cheatcodes replace them. */
class TestExecution implements Execution {
  readonly world: World;
  readonly hooks: Hooks;
  readonly hookOwnsSender = true;

  constructor(private readonly run: TestRun) {
    this.world = run.world;
    this.hooks = hooksFor(run);
  }

  get block(): BlockEnv {
    return this.run.cheats.environment.block;
  }

  get overrides(): Execution["overrides"] {
    const { chainId, gasPrice } = this.run.cheats.environment;
    return { chainId, gasPrice, origin: this.run.origin };
  }
}

async function failureOf(run: TestRun, ending: Ending): Promise<string | undefined> {
  if (ending.error !== undefined) return describeFailure(run.context.catalog, ending);
  return (
    unmetCalls(run.cheats) ??
    unmetEmits(run.cheats) ??
    ((await run.hasCalledFail()) ? "fail() was called" : undefined)
  );
}

/**
 * Gives a call what it would see as a transaction. It skips the validation and the settling of
 * refunds and self-destructs, so it is only for a call whose state is thrown away.
 */
const callOnly: Send = async ({ from, to, nonce, data, gasLimit }, rules, execution) => {
  const { world, block } = execution;
  await world.updateAccount(from, { nonce: nonce + 1n });
  world.warmForever(from);
  if (isAtLeast(rules.hardfork, "shanghai")) world.warmForever(block.coinbase);
  await runCall({ from, to: to!, data, gasLimit: gasLimit - intrinsicGas(data) }, rules, execution);
};

/** Sends one transaction with cheatcodes. `start` stays as it is. */
export async function execute(
  context: SuiteContext,
  start: StartState,
  { from = SENDER, to, data }: TestTransaction,
  send: Send = transact,
): Promise<RunResult> {
  const run = new TestRun(context, start);
  const { nonce } = await start.state.account(from);
  const transaction = freeTransaction({ from, to, nonce, data, gasLimit: TEST_GAS });
  // `vm.chainId` only changes what CHAINID gives, so all runs share one pool of EVMs.
  const rules = Object.assign({}, run.rules, { chainId: CHAIN_ID });
  try {
    await send(transaction, rules, new TestExecution(run));
  } catch (error) {
    if (!(error instanceof TestAbort)) throw error;
    return { run, status: error.status, reason: error.message, gasUsed: 0n };
  }
  const reason = await failureOf(run, run.ending!);
  const gasUsed = run.calls.root!.ending!.gasUsed;
  if (reason === undefined) return { run, status: "passed", gasUsed };
  const { error, output } = run.ending!;
  const isRefused = error !== undefined && run.refusal?.output === toHex(output);
  const violation = isRefused ? run.refusal?.judgement : undefined;
  return { run, status: "failed", reason, gasUsed, violation };
}

/** Runs a test, or one case of a fuzz test. */
export async function executeTest(
  context: SuiteContext,
  start: StartState,
  data: Uint8Array,
): Promise<RunResult> {
  const finished = await execute(context, start, { to: TEST_CONTRACT, data }, callOnly);
  const { cheats, warnings } = finished.run;
  if (finished.status === "passed" && cheats.arming) {
    warnings.add("cl.assertion armed an assertion that no call consumed, so it never ran.");
  }
  if (finished.status === "failed" && finished.run.ranPastRefusal) {
    warnings.add(
      "This test failed after an expected refusal by cl.assertion. pcl ends a test at its first " +
        "refused call and never runs the later lines, so the test may pass there.",
    );
  }
  return finished;
}
