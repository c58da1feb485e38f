import type { ErrorDescription } from "ethers";

import { toHex } from "../../chain/hex";
import { isOutOfGas } from "../../engine/evm/frame-results";
import { failureReason } from "../../engine/revert-reason";
import type { Frame } from "../../engine/trace/trace";
import { printable } from "../../report/text";
import type { Step } from "../steps/batch";
import { ASSERTIONS_ABI, type Check } from "../checks/check";
import { readResult } from "../steps/read-result";
import { describeExpectation, describeStep, showChecked } from "../decoding/describe";
import type { Names } from "../decoding/known-functions";
import type { StepOutcome } from "./result";

type Finding = Pick<StepOutcome, "actual" | "expected" | "message">;

/** Reads a step's fate from its own frame, where the reason is before a Safe hides it. */
export function outcomeOf(step: Step, frame: Frame | undefined, names: Names): StepOutcome {
  const base = { step: step.number, description: describeStep(step, names.find) };
  if (!frame) return { ...base, status: "not run" };
  const finding = findingOf(step, frame, names);
  return { ...base, status: finding.message === undefined ? "passed" : "failed", ...finding };
}

export function reasonOf(frame: Frame, { errors }: Names): string {
  if (isOutOfGas(frame)) return "out of gas. If the batch is long, split it";
  if (frame.error?.startsWith("insufficient balance")) return "the sender has too little ETH";
  return printable(failureReason(frame, errors()));
}

function findingOf(step: Step, frame: Frame, names: Names): Finding {
  const same = frame.target === step.to.toLowerCase() && frame.value === step.value;
  if (!same || toHex(frame.input) !== step.data) {
    return { message: `another call ran in its place, to ${frame.target}` };
  }
  if (step.check) return checkFinding(step, step.check, frame, names);
  return frame.error === undefined ? {} : { message: reasonOf(frame, names) };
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

  const show = (value: Check["expected"]): string => showChecked(step, value, names.find);
  if (frame.error === undefined) return reading ? { actual: show(reading.actual) } : {};
  const error = assertionError(frame);
  if (!error) return labelled(reasonOf(frame, names));
  const reported = error.args[1] as Check["expected"];
  return {
    message: printable(error.args[0] as string),
    actual: show(reading?.actual ?? (check.subject === "Code" ? reported !== 0n : reported)),
    expected: describeExpectation(step, names.find),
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
