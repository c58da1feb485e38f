import type { EVMResult, Message } from "@ethereumjs/evm";

import { type Address, type Hex, NO_BYTES, toBytes } from "../../chain/hex";
import { AbiFunction } from "../../engine/abi-function";
import { returned } from "../../engine/evm/frame-results";
import { addressOf } from "../../engine/evm/world-adapters";
import { selectorOf } from "../../engine/trace/call-records";
import { refusal } from "./endings";
import type { Run } from "./run";
import { account, PCL_GAS, tryCall } from "./trial";

// The older interface: `cl.addAssertion` and `cl.validate`. There `cl` was a contract, so
// `validate` is no cheatcode: it uses up a prank and answers to `vm.expectRevert`.

/** What `cl.addAssertion` has put under a label. */
export interface LabelledAssertion {
  readonly createData: Hex;
  readonly adopters: readonly Address[];
}

const VALIDATE = new AbiFunction("validate(string, address, uint256, bytes)");
const GAS_LIMIT = 100_000n;

export function isValidate(message: Message): boolean {
  return selectorOf(message.data) === VALIDATE.selector;
}

/** Judges a transaction for each adopter and keeps none of its changes. Gives any objection. */
export async function validate(
  run: Run,
  label: string,
  { createData, adopters }: LabelledAssertion,
  fields: { from: Address; to: Address; value: bigint; data: Hex },
): Promise<string | undefined> {
  const call = { ...fields, data: toBytes(fields.data), gasLimit: PCL_GAS };
  let checked = false;
  run.unjudged = undefined;
  for (const adopter of adopters) {
    const judgement = await tryCall(run, { call, adopter, createData, gasLimit: GAS_LIMIT });
    if (typeof judgement === "string") return (run.unjudged = judgement);
    if (judgement.status === "reverted") return (run.unjudged = "Transaction Reverted");
    if (judgement.status === "skipped") continue;
    checked = true;
    account(run, judgement);
    const failures = judgement.runs.filter(({ outcome }) => outcome !== "passed");
    run.logs.push(...failures.map(({ reason }) => `Assertion function reverted: ${reason}`));
    if (failures.length > 0) return "Assertions Reverted";
  }
  const why = adopters.length === 0 ? "no cl.addAssertion has that label" : "it was not triggered";
  if (!checked) run.warnings.add(`cl.validate passed without running "${label}": ${why}.`);
  return undefined;
}

export async function answerValidate(run: Run, message: Message): Promise<EVMResult> {
  const args = VALIDATE.decodeArguments(message.data);
  if (args === undefined) return refusal("cl.validate: malformed arguments");
  const [label, to, value, data] = args as [string, Address, bigint, Hex];
  const assertion = run.cheats.labelledAssertions.get(label) ?? { createData: "0x", adopters: [] };
  const from = addressOf(message.caller);
  const objection = await validate(run, label, assertion, { from, to, value, data });
  return objection === undefined ? returned(message, NO_BYTES) : refusal(objection);
}
