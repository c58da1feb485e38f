import type { EVMResult, Message } from "@ethereumjs/evm";

import { NO_BYTES, toBytes, toHex } from "../../chain/hex";
import { type Ending, isRevert, reverted } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/evm-address";
import type { Judgement } from "../../engine/judge";
import { failureReason, revertReason } from "../../engine/revert-reason";
import type { Arming } from "./cheatcode-state";
import { cheatcodeRevert } from "./errors";
import type { TestRun } from "./test-run";
import { logCosts, PCL_GAS, judgeCall } from "./judge-call";

/** Our EVM's halt reasons, and the names that pcl prints for them. */
const HALTS: Readonly<Record<string, string>> = {
  "out of gas": "OutOfGas",
  "code store out of gas": "OutOfGas",
  "invalid opcode": "InvalidFEOpcode",
  "invalid JUMP": "InvalidJump",
  "stack underflow": "StackUnderflow",
  "stack overflow": "StackOverflow",
  "create collision": "CreateCollision",
  "invalid bytecode deployed": "CreateContractStartingWithEF",
};

function whyReverted(ending: Ending): string {
  if (isRevert(ending)) {
    return ending.output.length === 0 ? "<empty revert data>" : revertReason(toHex(ending.output));
  }
  const halt = failureReason(ending);
  return `Halt reason: ${HALTS[halt] ?? halt}`;
}

function revertUnjudged(run: TestRun, reason: string): EVMResult {
  run.unjudgedReason = reason;
  return cheatcodeRevert(reason);
}

/** As under pcl, a revert or a halt in any run comes before the gas limit. */
function rejection(run: TestRun, { runs, trace }: Judgement): EVMResult | undefined {
  const log = (line: string): void => {
    if (trace.transaction.to !== undefined) run.logs.push(line);
  };
  const failed = runs.find(({ outcome, gasUsed }) =>
    outcome === "out-of-gas" ? gasUsed >= PCL_GAS : outcome === "failed",
  );
  if (failed) {
    log(`Assertion function reverted: ${failed.reason}`);
    return reverted(failed.outcome === "failed" ? toBytes(failed.revertData ?? "0x") : NO_BYTES);
  }
  if (runs.every(({ outcome }) => outcome === "passed")) return undefined;
  const used = run.assertionGas.at(-1)!;
  const limit = BigInt(run.context.config.gasLimit);
  const percent = ((Number(used - limit) / Number(limit)) * 100).toFixed(1);
  log(
    `Assertion used ${used} gas, exceeding limit of ${limit} by ${used - limit} (${percent}% over)`,
  );
  return cheatcodeRevert("Assertion exceeded gas limit");
}

async function judgeArmed(
  run: TestRun,
  arming: Arming,
  message: Message,
): Promise<EVMResult | undefined> {
  const { anomalyLevels } = run.cheats;
  run.cheats.arming = run.unjudgedReason = undefined;
  run.cheats.anomalyLevels = new Map();
  const { caller, to, value, data, gasLimit } = message;
  const judgement = await judgeCall(run, {
    ...arming,
    call: { from: addressOf(caller), to: to && addressOf(to), value, data: data.slice(), gasLimit },
    gasLimit: BigInt(run.context.config.gasLimit),
    gasAllowance: PCL_GAS,
    anomalyLevels,
  });
  if (typeof judgement === "string") return revertUnjudged(run, judgement);
  if (judgement.status === "reverted") {
    return revertUnjudged(run, `Mock Transaction Reverted: ${whyReverted(judgement.trace.root)}`);
  }
  if (judgement.status === "skipped") {
    return revertUnjudged(run, "Expected 1 assertion to be executed, but 0 were executed.");
  }
  logCosts(run, judgement);
  return rejection(run, judgement);
}

/**
 * Uses up the arming and the anomaly levels on a message. Gives the revert that its caller gets, or
 * nothing when the message may run.
 */
export async function consumeArming(
  run: TestRun,
  arming: Arming,
  message: Message,
): Promise<EVMResult | undefined> {
  const revert = await judgeArmed(run, arming, message);
  const { judgement } = run.calls.current;
  run.refusal = revert && { output: toHex(revert.execResult.returnValue), judgement };
  return revert;
}
