import { dataSlice, formatEther, type FunctionFragment, type ParamType } from "ethers";

import { printable } from "../../report/text";
import type { Batch, Step } from "../steps/batch";
import { decodeCall, decodeExactly } from "../abi/calldata";
import type { Check } from "../checks/check";
import { isKnownDeployment, nameOfDeployment } from "../checks/deployments";
import { LAST_DATE } from "../input/values";
import type { FunctionFinder } from "./known-functions";
import { DELEGATECALL, SAFE_CONTROLS } from "../abi/safe";

export interface Wording {
  readonly find: FunctionFinder;
  /** The symbol of the chain's own coin. */
  readonly coin: string;
}

/** A step, or a call inside one. */
export type Shown = Omit<Step, "number" | "origin"> & { readonly operation?: number };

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
  return describeFacts(facts);
}

export function describeFacts(facts: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(facts).flatMap(([name, value]) =>
    value ? [`${`${name}:`.padEnd(14)}${printable(value)}`] : [],
  );
}

/**
 * One step in plain words. All that is shown comes from the bytes that run.
 * @param omitted How many of the first arguments the caller shows in another way.
 */
export function describeStep(step: Shown, wording: Wording, omitted = 0): string {
  const { to, value, data, check } = step;
  const call = (): string => describeCall(data, step.fragment, wording.find, omitted);
  if (step.operation === DELEGATECALL) {
    const unpaid = value > 0n ? `, with an unused value of ${value}` : "";
    return `Delegatecall ${call()} on ${to}${unpaid}`;
  }
  const paying = value > 0n ? `, sending ${showCoins(value, wording)}` : "";
  if (check) {
    const lead = isKnownDeployment(to) ? "Check" : `Ask ${to} to check`;
    const message = check.message === undefined ? "" : `, or fail with ${showText(check.message)}`;
    return `${lead} that ${describeCheck(step, check, wording)}${message}${paying}`;
  }
  if (data === "0x") return `Send ${showCoins(value, wording)} to ${to}`;
  return `Call ${call()} on ${to}${paying}`;
}

export function showCoins(wei: bigint, { coin }: Pick<Wording, "coin">): string {
  return `${formatEther(wei)} ${coin}`;
}

function describeCheck(step: Shown, check: Check, wording: Wording): string {
  const subject =
    check.subject === "Code"
      ? `${check.target} has`
      : `${describeSubject(step, check, wording.find)} is`;
  return `${subject} ${describeExpectation(step, wording)}`;
}

/** What a step's check asks of its value, such as "at least 5". */
export function describeExpectation(step: Shown, wording: Wording): string {
  const { subject, operator, expected, maxDelta = 0n } = step.check as Check;
  const delta = subject === "Balance" ? showCoins(maxDelta, wording) : maxDelta;
  const relation = operator === "ApproxEq" ? `within ${delta} of ` : RELATIONS[operator];
  return relation + showChecked(step, expected, wording);
}

function describeSubject(step: Shown, check: Check, find: FunctionFinder): string {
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
  omitted = 0,
): string {
  const known = find(data);
  const agrees = stated?.format() === known?.format() && stated?.inputs.some(({ name }) => name);
  const fragment = agrees ? stated : (known ?? stated);
  const args = fragment && decodeCall(fragment, data);
  if (args) {
    const rest = showValues(fragment.inputs.slice(omitted), args.slice(omitted));
    return `${fragment.name}(${[omitted > 0 && "…", rest].filter(Boolean).join(", ")})`;
  }
  // A contract ignores surplus bytes, so such a call may well run as the known function.
  if (known) return `${known.format()} with irregular calldata ${data}`;
  return `an unknown function with calldata ${data}`;
}

/** A value that a step's check compares, expected or actual, in the terms of what it reads. */
export function showChecked(step: Shown, value: Check["expected"], wording: Wording): string {
  const { subject, data = "0x" } = step.check as Check;
  const type = step.output?.type.type ?? "";
  if (typeof value === "bigint") {
    if (subject === "Balance") return showCoins(value, wording);
    if (subject === "BlockTimestamp") return showTime(value);
    return String(/^int\d+$/.test(type) ? BigInt.asIntN(256, value) : value);
  }
  if (typeof value === "boolean")
    return subject === "Code" ? (value ? "code" : "no code") : `${value}`;
  if (subject === "CallString") return showText(value);
  if (/^bytes\d+$/.test(type)) return dataSlice(value, 0, Number(type.slice("bytes".length)));
  if (subject !== "CallBytes") return value;
  const outputs = (step.output ? step.fragment : wording.find(data))?.outputs;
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

export function showText(text: string): string {
  return printable(JSON.stringify(text));
}
