import { type FunctionFragment, zeroPadBytes } from "ethers";

import { hasLength } from "../abi/layout";
import type { Step } from "./batch";
import { encodeCall, encodeValues } from "../abi/calldata";
import type { Field } from "../input/field";
import { readSignature } from "../input/signature";
import * as values from "../input/values";
import type { Check, Operator } from "../checks/check";
import { CREDIBLE_ASSERTIONS } from "../checks/deployments";
import { locateOutput, type Output } from "../checks/locate-output";

export type Assertion = Pick<Step, "fragment" | "output"> & { readonly check: Check };

const OPERATORS = {
  eq: "Eq",
  ne: "Ne",
  gt: "Gt",
  gte: "Ge",
  lt: "Lt",
  lte: "Le",
  approx: "ApproxEq",
} as const;
const COMPARISONS = Object.keys(OPERATORS) as (keyof typeof OPERATORS)[];
const COMPARING = [...COMPARISONS, "delta"];

interface Kind {
  readonly keys: readonly string[];
  read(subject: Field, assertion: Field, deployment: string): Assertion;
}

/** What an assertion can be about, by the key that names it. */
const KINDS = {
  to: { keys: ["function", "args", "output", "length", ...COMPARING], read: readResultAssertion },
  balance: {
    keys: COMPARING,
    read: (account, assertion) => ({
      check: {
        subject: "Balance",
        target: values.readAddress(account),
        ...compare(assertion, values.readInteger),
      },
    }),
  },
  block: {
    keys: COMPARING,
    read(property, assertion) {
      const name = property.text("number or timestamp").trim().toLowerCase();
      if (name === "number") {
        return { check: { subject: "BlockNumber", ...compare(assertion, values.readInteger) } };
      }
      if (name !== "timestamp") property.fail("expected number or timestamp.");
      return { check: { subject: "BlockTimestamp", ...compare(assertion, values.readTime) } };
    },
  },
  chainId: {
    keys: [],
    read: (id) => ({
      check: { subject: "ChainId", operator: "Eq", expected: values.readInteger(id) },
    }),
  },
  hasCode: { keys: [], read: (account) => codeAssertion(values.readAddress(account), true) },
  noCode: { keys: [], read: (account) => codeAssertion(values.readAddress(account), false) },
  codeHash: {
    keys: COMPARING,
    read: (account, assertion) => ({
      check: {
        subject: "CodeHash",
        target: values.readAddress(account),
        ...compare(assertion, (field) => values.readHex(field, 32)),
      },
    }),
  },
} satisfies Record<string, Kind>;
const SUBJECTS = Object.keys(KINDS) as (keyof typeof KINDS)[];

/** Reads the body of an `assert` step, and chooses the check from the type of what it reads. */
export function readAssertion(assertion: Field, deployment: string): Assertion {
  assertion.allow([...SUBJECTS, ...KINDS.to.keys, "message"]);
  const subject = assertion.oneOf(SUBJECTS, "what to check");
  const kind: Kind = KINDS[subject];
  assertion.allow([subject, ...kind.keys, "message"]);
  const read = kind.read(assertion.require(subject), assertion, deployment);
  const message = assertion.get("message");
  return { ...read, check: { ...read.check, message: message && values.readString(message) } };
}

export function codeAssertion(target: string, expected: boolean): Assertion {
  return { check: { subject: "Code", operator: "Eq", target, expected } };
}

/** Reads the `function` and `args` of a step. */
export function readCall(step: Field): { fragment: FunctionFragment; data: string } {
  const fragment = readSignature(step.require("function"));
  const args = fragment.inputs.length > 0 ? step.require("args") : step.get("args");
  return { fragment, data: encodeCall(fragment, args && values.readValues(fragment.inputs, args)) };
}

function compare<Expected>(
  assertion: Field,
  read: (field: Field) => Expected,
): { operator: Operator; expected: Expected; maxDelta?: bigint } {
  const key = assertion.oneOf(COMPARISONS, "the comparison");
  if (key !== "approx") assertion.get("delta")?.fail('"delta" goes with "approx" only.');
  return {
    operator: OPERATORS[key],
    expected: read(assertion.require(key)),
    maxDelta: key === "approx" ? values.readInteger(assertion.require("delta")) : undefined,
  };
}

type Comparison = Omit<Check, "target" | "data" | "message">;

function readResultAssertion(to: Field, assertion: Field, deployment: string): Assertion {
  const target = values.readAddress(to);
  const { fragment, data } = readCall(assertion);
  const output = locateOutput(fragment, assertion);
  const length = assertion.get("length");
  const comparison =
    length && values.readBool(length)
      ? compareLength(assertion, output)
      : compareValue(assertion, output, fragment, deployment);
  return { fragment, output, check: { ...comparison, target, data } };
}

function compareLength(assertion: Field, { type, path, word, tailWord }: Output): Comparison {
  const length: Field = assertion.require("length");
  if (!hasLength(type)) length.fail(`${type.format()} has no length that can vary.`);
  const comparison = compare(assertion, values.readInteger);
  if (path.length === 1 && word === 0) return { subject: "CallArrayLength", ...comparison };
  if (tailWord === undefined) {
    length.fail("this follows a value of varying size, so its length has no fixed place to check.");
  }
  return { subject: "CallUint", index: BigInt(tailWord), ...comparison };
}

function compareValue(
  assertion: Field,
  { type, path, word }: Output,
  { outputs }: FunctionFragment,
  deployment: string,
): Comparison {
  const index = word === 0 ? undefined : BigInt(word);
  if (/^u?int\d+$/.test(type.type)) {
    const comparison = compare(assertion, (field) => values.readInteger(field, type.type));
    if (type.type.startsWith("u")) return { subject: "CallUint", index, ...comparison };
    // Signed equality is equality of words, which a contract without signed checks can test.
    if (deployment !== CREDIBLE_ASSERTIONS && ["Eq", "Ne"].includes(comparison.operator)) {
      const expected = BigInt.asUintN(256, comparison.expected);
      return { subject: "CallUint", index, ...comparison, expected };
    }
    return { subject: "CallInt", index, ...comparison };
  }

  const key = assertion.oneOf(COMPARISONS, "the comparison");
  if (key !== "eq" && key !== "ne") {
    assertion.require(key).fail(`${type.format()} has no order. Compare it with "eq" or "ne".`);
  }
  const { operator, expected: value } = compare(assertion, (f) => values.readValue(type, f));
  const expected = value as string;
  if (type.type === "address") return { subject: "CallAddress", index, operator, expected };
  if (type.type === "bool") {
    return { subject: "CallBool", index, operator: "Eq", expected: value === (key === "eq") };
  }
  if (/^bytes\d+$/.test(type.type)) {
    return { subject: "CallBytes32", index, operator, expected: zeroPadBytes(expected, 32) };
  }
  if (type.type === "string" && path.length === 1) {
    return { subject: "CallString", index: BigInt(word), operator, expected };
  }
  if (path.length === 0 || (path.length === 1 && outputs.length === 1)) {
    const whole = path.length === 0 ? (value as unknown[]) : [value];
    return { subject: "CallBytes", operator, expected: encodeValues(outputs, whole) };
  }
  return assertion
    .require("output")
    .fail(`no check reaches ${type.format()} here. Check a part of it, or the whole result.`);
}
