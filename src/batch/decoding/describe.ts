import { dataSlice, formatEther, type FunctionFragment, type ParamType } from "ethers";

import { printable } from "../../report/text";
import type { Batch, Step } from "../steps/batch";
import { decodeCall, decodeExactly } from "../abi/calldata";
import type { Check } from "../checks/check";
import { isKnownDeployment, nameOfDeployment } from "../checks/deployments";
import { LAST_DATE } from "../input/values";
import type { FunctionFinder } from "./known-functions";
import { SAFE_CONTROLS } from "../abi/safe";

const RELATIONS = {
  Eq: "",
  Ne: "not ",
  Gt: "more than ",
  Lt: "less than ",
  Ge: "at least ",
  Le: "at most ",
};

/** The lines above a batch's steps. */
export function describeBatch(batch: Batch): string[] {
  const checkers = new Set(batch.steps.filter(({ check }) => check).map(({ to }) => to));
  const facts = {
    Name: batch.name,
    Description: batch.description,
    From: batch.from,
    Chain: batch.chainId?.toString(),
    ...batch.facts,
    Checks: [...checkers].map((to) => `${nameOfDeployment(to)} at ${to}`).join(", ") || "none",
  };
  return Object.entries(facts).flatMap(([name, value]) =>
    value ? [`${`${name}:`.padEnd(14)}${printable(value)}`] : [],
  );
}

/** One step in plain words. All that is shown comes from the bytes that run. */
export function describeStep(step: Step, find: FunctionFinder): string {
  const { to, value, data, check } = step;
  const paying = value > 0n ? `, sending ${formatEther(value)} ETH` : "";
  if (check) {
    const lead = isKnownDeployment(to) ? "Check" : `Ask ${to} to check`;
    const message = check.message === undefined ? "" : `, or fail with ${showText(check.message)}`;
    return `${lead} that ${describeCheck(step, check, find)}${message}${paying}`;
  }
  if (data === "0x") return `Send ${formatEther(value)} ETH to ${to}`;
  return `Call ${describeCall(data, step.fragment, find)} on ${to}${paying}`;
}

function describeCheck(step: Step, check: Check, find: FunctionFinder): string {
  const subject =
    check.subject === "Code" ? `${check.target} has` : `${describeSubject(step, check, find)} is`;
  return `${subject} ${describeExpectation(step, find)}`;
}

/** What a step's check asks of its value, such as "at least 5". */
export function describeExpectation(step: Step, find: FunctionFinder): string {
  const { subject, operator, expected, maxDelta = 0n } = step.check as Check;
  const delta = subject === "Balance" ? `${formatEther(maxDelta)} ETH` : maxDelta;
  const relation = operator === "ApproxEq" ? `within ${delta} of ` : RELATIONS[operator];
  return relation + showChecked(step, expected, find);
}

function describeSubject(step: Step, check: Check, find: FunctionFinder): string {
  const { subject, target, data = "0x", index } = check;
  if (subject === "Balance") return `the balance of ${target}`;
  if (subject === "BlockNumber") return "the block number";
  if (subject === "BlockTimestamp") return "the block time";
  if (subject === "ChainId") return "the chain id";
  if (subject === "CodeHash") return `the code hash of ${target}`;
  const control = SAFE_CONTROLS.find((getter) => getter.data === data);
  if (control && subject === "CallBytes" && control.name === "getStorageAt") {
    return `the ${control.label} of the Safe ${target}`;
  }

  const { output } = step;
  const call = `${describeCall(data, step.fragment, find)} on ${target}`;
  const isLength =
    subject === "CallArrayLength" || (subject === "CallUint" && output?.tailWord !== undefined);
  const part = output
    ? output.label && `output ${output.label} of `
    : index
      ? `word ${index} of `
      : "";
  return `${isLength ? "the length of " : ""}${part}${call}`;
}

/** A file could disguise a call under a colliding signature, so one that we know always wins. */
function describeCall(
  data: string,
  stated: FunctionFragment | undefined,
  find: FunctionFinder,
): string {
  const known = find(data);
  const agrees = stated?.format() === known?.format() && stated?.inputs.some(({ name }) => name);
  const fragment = agrees ? stated : (known ?? stated);
  const args = fragment && decodeCall(fragment, data);
  if (args) return `${fragment.name}(${showValues(fragment.inputs, args)})`;
  // A contract ignores surplus bytes, so such a call may well run as the known function.
  if (known) return `${known.format()} with irregular calldata ${data}`;
  return `an unknown function with calldata ${data}`;
}

/** A value that a step's check compares, expected or actual, in the terms of what it reads. */
export function showChecked(step: Step, value: Check["expected"], find: FunctionFinder): string {
  const { subject, data = "0x" } = step.check as Check;
  const type = step.output?.type.type ?? "";
  if (typeof value === "bigint") {
    if (subject === "Balance") return `${formatEther(value)} ETH`;
    if (subject === "BlockTimestamp") return showTime(value);
    return String(/^int\d+$/.test(type) ? BigInt.asIntN(256, value) : value);
  }
  if (typeof value === "boolean")
    return subject === "Code" ? (value ? "code" : "no code") : `${value}`;
  if (subject === "CallString") return showText(value);
  if (/^bytes\d+$/.test(type)) return dataSlice(value, 0, Number(type.slice("bytes".length)));
  if (subject !== "CallBytes") return value;
  const outputs = (step.output ? step.fragment : find(data))?.outputs;
  const values = outputs && decodeExactly(outputs, value);
  if (!outputs || !values?.length) return `the bytes ${value}`;
  return values.length === 1 ? showValues(outputs, values) : `(${showValues(outputs, values)})`;
}

export function showTime(seconds: bigint): string {
  if (seconds > LAST_DATE) return String(seconds);
  return `${seconds} (${new Date(Number(seconds) * 1000).toJSON().replace(".000", "")})`;
}

function showValues(types: readonly ParamType[], values: readonly unknown[]): string {
  return types
    .map((type, index) => (type.name ? `${type.name}: ` : "") + showValue(type, values[index]))
    .join(", ");
}

function showValue(type: ParamType, value: unknown): string {
  const items = value as unknown[];
  if (type.isTuple()) return `(${showValues(type.components, items)})`;
  if (type.isArray()) return `[${items.map((v) => showValue(type.arrayChildren, v)).join(", ")}]`;
  return type.type === "string" ? showText(value as string) : String(value);
}

function showText(text: string): string {
  return printable(JSON.stringify(text));
}
