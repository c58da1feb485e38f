import { type ErrorDescription, ZeroHash } from "ethers";

import { toHex } from "../../chain/hex";
import { isOutOfGas } from "../../engine/evm/frame-results";
import { failureReason } from "../../engine/revert-reason";
import type { Frame } from "../../engine/trace/trace";
import { printable } from "../../report/text";
import type { Step } from "../steps/batch";
import { ASSERTIONS_ABI, type Check } from "../checks/check";
import { readResult } from "../steps/read-result";
import { SAFE_ABI } from "../abi/safe";
import { TOKEN_ABI } from "../abi/tokens";
import type { CallTree } from "../decoding/call-tree";
import { describeExpectation, showChecked } from "../decoding/describe";
import { explainSafeCode } from "../decoding/safe-errors";
import type { StepOutcome } from "./result";
import type { Setting } from "./setting";

type Finding = Pick<StepOutcome, "actual" | "expected" | "message">;
type Names = Setting["names"];

const TOKEN_FALSE = "the token returned false, which on chain does not revert the batch";
const SAFE_FALSE =
  "the Safe returned false for a failed call, which on chain does not revert the batch";

/** The functions that can report a failure without reverting, by selector. */
const FALSE_RESULTS = new Map([
  ...["transfer", "transferFrom", "approve", "increaseAllowance"].map(
    (name) => [TOKEN_ABI.getFunction(name)?.selector, TOKEN_FALSE] as const,
  ),
  ...["execTransaction", "execTransactionFromModule"].map(
    (name) => [SAFE_ABI.getFunction(name)?.selector, SAFE_FALSE] as const,
  ),
]);

/** Reads a step's fate from its own frame, where the reason is before a Safe hides it. */
export function outcomeOf(
  step: Step,
  tree: CallTree,
  frame: Frame | undefined,
  names: Names,
): StepOutcome {
  const base = { step: step.number, ...tree };
  if (!frame) return { ...base, status: "not run" };
  const finding = findingOf(step, frame, names);
  return { ...base, status: finding.message === undefined ? "passed" : "failed", ...finding };
}

export function lacksCoins({ error }: Frame): boolean {
  return error?.startsWith("insufficient balance") ?? false;
}

export function reasonOf(frame: Frame, names: Names): string {
  if (isOutOfGas(frame)) return "out of gas. If the batch is long, split it";
  if (lacksCoins(frame)) return `the sender has too little ${names.coin}`;
  const reason = printable(failureReason(frame, names.errors()));
  const cause = reason === "GS013" ? hiddenCause(frame) : undefined;
  return explainSafeCode(reason) + (cause ? `: ${reasonOf(cause, names)}` : "");
}

/** The failure beneath a Safe's GS013, past its proxy and past MultiSend, which gives no reason. */
function hiddenCause({ children }: Frame): Frame | undefined {
  const last = children.at(-1);
  if (last?.error === undefined) return undefined;
  return last.kind === "delegatecall" ? (hiddenCause(last) ?? last) : last;
}

/** What it means that a call succeeded and returned false, if it did. */
export function falseResultOf({ error, input, output }: Frame): string | undefined {
  if (error !== undefined || toHex(output.subarray(0, 32)) !== ZeroHash) return undefined;
  return FALSE_RESULTS.get(toHex(input.subarray(0, 4)));
}

function findingOf(step: Step, frame: Frame, names: Names): Finding {
  const same = frame.target === step.to.toLowerCase() && frame.value === step.value;
  if (!same || toHex(frame.input) !== step.data) {
    return { message: `another call ran in its place, to ${frame.target}` };
  }
  if (step.check) return checkFinding(step, step.check, frame, names);
  const message = frame.error === undefined ? falseResultOf(frame) : reasonOf(frame, names);
  return message === undefined ? {} : { message };
}

function checkFinding(step: Step, check: Check, frame: Frame, names: Names): Finding {
  const labelled = (cause: string): Finding => ({
    message: check.message ? `${printable(check.message)}: ${cause}` : cause,
  });
  const read = check.data === undefined ? undefined : frame.children[0];
  if (read?.error !== undefined) return labelled(`the read failed: ${reasonOf(read, names)}`);
  const reading = read && readResult(step, check, toHex(read.output));
  if (reading && "fault" in reading) {
    const silent = frame.error === undefined ? ". On chain this check would pass regardless" : "";
    return labelled(reading.fault + silent);
  }

  const show = (value: Check["expected"]): string => showChecked(step, value, names);
  if (frame.error === undefined) return reading ? { actual: show(reading.actual) } : {};
  const error = assertionError(frame);
  if (!error) return labelled(reasonOf(frame, names));
  const reported = error.args[1] as Check["expected"];
  return {
    message: printable(error.args[0] as string),
    actual: show(reading?.actual ?? (check.subject === "Code" ? reported !== 0n : reported)),
    expected: describeExpectation(step, names),
  };
}

function assertionError({ output }: Frame): ErrorDescription | undefined {
  try {
    const error = ASSERTIONS_ABI.parseError(output);
    return error?.name.startsWith("AssertionFailed") ? error : undefined;
  } catch {
    return undefined;
  }
}
