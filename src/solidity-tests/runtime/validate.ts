import type { EVMResult, Message } from "@ethereumjs/evm";

import { type Address, type Hex, NO_BYTES, toBytes } from "../../chain/hex";
import { AbiFunction } from "../../engine/abi-function";
import { returned } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/evm-address";
import { selectorOf } from "../../engine/trace/call-records";
import type { LabelledAssertion } from "./cheatcode-state";
import { cheatcodeRevert } from "./errors";
import type { TestRun } from "./test-run";
import { logCosts, PCL_GAS, judgeCall } from "./judge-call";

// The older interface: `cl.addAssertion` and `cl.validate`. There `cl` was a contract, so
// `validate` is no cheatcode: it uses up a prank and answers to `vm.expectRevert`.

const VALIDATE = new AbiFunction("validate(string, address, uint256, bytes)");
const GAS_LIMIT = 100_000n;

export function isValidate(message: Message): boolean {
  return selectorOf(message.data) === VALIDATE.selector;
}

/** Judges a transaction for each adopter and keeps none of its changes. Gives any rejection. */
export async function validate(
  run: TestRun,
  label: string,
  { createData, adopters }: LabelledAssertion,
  fields: { from: Address; to: Address; value: bigint; data: Hex },
): Promise<string | undefined> {
  const call = { ...fields, data: toBytes(fields.data), gasLimit: PCL_GAS };
  let checked = false;
  run.unjudgedReason = undefined;
  for (const adopter of adopters) {
    const judgement = await judgeCall(run, { call, adopter, createData, gasLimit: GAS_LIMIT });
    if (typeof judgement === "string") return (run.unjudgedReason = judgement);
    if (judgement.status === "reverted") return (run.unjudgedReason = "Transaction Reverted");
    if (judgement.status === "skipped") continue;
    checked = true;
    logCosts(run, judgement);
    const failures = judgement.runs.filter(({ outcome }) => outcome !== "passed");
    run.logs.push(...failures.map(({ reason }) => `Assertion function reverted: ${reason}`));
    if (failures.length > 0) return "Assertions Reverted";
  }
  const why = adopters.length === 0 ? "no cl.addAssertion has that label" : "it was not triggered";
  if (!checked) run.warnings.add(`cl.validate passed without running "${label}": ${why}.`);
  return undefined;
}

export async function answerValidate(run: TestRun, message: Message): Promise<EVMResult> {
  const args = VALIDATE.decodeArguments(message.data);
  if (args === undefined) return cheatcodeRevert("cl.validate: malformed arguments");
  const [label, to, value, data] = args as [string, Address, bigint, Hex];
  const assertion = run.cheats.labelledAssertions.get(label) ?? { createData: "0x", adopters: [] };
  const from = addressOf(message.caller);
  const rejection = await validate(run, label, assertion, { from, to, value, data });
  return rejection === undefined ? returned(message, NO_BYTES) : cheatcodeRevert(rejection);
}
