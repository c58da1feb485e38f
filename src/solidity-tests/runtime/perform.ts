import type { EVMResult } from "@ethereumjs/evm";

import type { Address } from "../../chain/hex";
import { freeTransaction } from "../../chain/transaction";
import type { Execution } from "../../engine/evm/execution";
import { endingOf } from "../../engine/evm/frame-results";
import { transact } from "../../engine/evm/transact";
import { CHAIN_ID, SENDER, TEST_CONTRACT, TEST_GAS } from "./defaults";
import { describeFailure, Interruption } from "./endings";
import { leftoverEmits } from "./expect-emit";
import { hooksFor } from "./hooks";
import { type Bench, Run, type Start } from "./run";

/** A finished run. "rejected" is the status of a fuzz case that `vm.assume` turned down. */
export interface Performance {
  readonly run: Run;
  readonly status: "passed" | Interruption["status"];
  readonly reason?: string;
  /** Before refunds, and without the transaction's intrinsic gas. */
  readonly gasUsed: bigint;
}

export interface Invocation {
  readonly from?: Address;
  /** Absent for a creation. */
  readonly to?: Address;
  readonly data: Uint8Array;
}

function executionOf(run: Run, onEnd: (result: EVMResult) => void): Execution {
  const hooks = hooksFor(run);
  return {
    world: run.world,
    get block() {
      return run.cheats.environment.block;
    },
    get overrides() {
      const { chainId, gasPrice } = run.cheats.environment;
      return { chainId, gasPrice, origin: run.origin };
    },
    hookOwnsSender: true,
    hooks: {
      ...hooks,
      async frame(kind, message, proceed) {
        const result = await hooks.frame!(kind, message, proceed);
        if (message.depth === 0) onEnd(result);
        return result;
      },
    },
  };
}

async function failureOf(run: Run, result: EVMResult): Promise<string | undefined> {
  const ending = endingOf(result);
  if (ending.error !== undefined) return describeFailure(run.bench.catalog, ending);
  return (
    leftoverEmits(run.cheats) ?? ((await run.hasCalledFail()) ? "fail() was called" : undefined)
  );
}

/** Sends one transaction with cheatcodes. `start` stays as it is. */
export async function perform(
  bench: Bench,
  start: Start,
  { from = SENDER, to, data }: Invocation,
): Promise<Performance> {
  const run = new Run(bench, start);
  const { nonce } = await start.state.account(from);
  const transaction = freeTransaction({ from, to, nonce, data, gasLimit: TEST_GAS });
  // `vm.chainId` only changes what CHAINID gives, so all runs share one pool of EVMs.
  const rules = { ...run.rules, chainId: CHAIN_ID };
  let result!: EVMResult;
  try {
    await transact(
      transaction,
      rules,
      executionOf(run, (last) => (result = last)),
    );
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    return { run, status: error.status, reason: error.message, gasUsed: 0n };
  }
  const reason = await failureOf(run, result);
  const gasUsed = run.calls.root!.ending!.gasUsed;
  return { run, status: reason === undefined ? "passed" : "failed", reason, gasUsed };
}

/** Runs a test, or one case of a fuzz test. */
export async function performTest(
  bench: Bench,
  start: Start,
  data: Uint8Array,
): Promise<Performance> {
  const finished = await perform(bench, start, { to: TEST_CONTRACT, data });
  const { cheats, warnings } = finished.run;
  if (finished.status === "passed" && cheats.arming) {
    warnings.add("cl.assertion armed an assertion that no call consumed, so it never ran.");
  }
  return finished;
}
