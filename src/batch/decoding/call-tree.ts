import type { FunctionFragment } from "ethers";

import { CredibleError } from "../../errors";
import { selectorOf } from "../abi/calldata";
import { MULTI_SEND, SAFE_LIBRARIES } from "../abi/multi-send";
import { DELEGATECALL } from "../abi/safe";
import { decodeCheck } from "../checks/check";
import { Field } from "../input/field";
import { readSignature } from "../input/signature";
import { describeStep, type Shown, type Wording } from "./describe";
import { type InnerCall, type InnerCalls, innerCallsOf } from "./inner-calls";

/** Each level decodes all that is below it again. */
const MAX_LEVELS = 8;

/** A call in plain words, with the calls that its arguments hold. */
export interface CallTree {
  readonly description: string;
  /** What a signer should know about it. */
  readonly note?: string;
  readonly calls?: readonly CallTree[];
  /** How those calls are put off to another transaction. A simulation does not run them. */
  readonly deferred?: InnerCalls["deferred"];
}

export function callTreeOf(call: Shown, wording: Wording, level = 0): CallTree {
  const inner = call.check ? undefined : innerCallsOf(call.data);
  if (inner && level === MAX_LEVELS) {
    const note = `Calls are decoded to ${MAX_LEVELS} levels, and this holds more.`;
    return { description: describeStep(call, wording), note };
  }
  const note = noteOn(call, inner);
  return {
    description: describeStep(call, wording, inner?.width),
    ...(note && { note }),
    ...(inner && { calls: inner.calls.map((c) => callTreeOf(shown(c), wording, level + 1)) }),
    ...(inner?.deferred && { deferred: inner.deferred }),
  };
}

/** The ways in which a tree puts calls off. What a deferred call would put off in turn is left out. */
export function deferralsIn({ deferred, calls = [] }: CallTree): string[] {
  return deferred ? [deferred] : [...new Set(calls.flatMap(deferralsIn))];
}

function shown({ signature, ...call }: InnerCall): Shown {
  return { ...call, check: decodeCheck(call.data), fragment: fragmentOf(signature) };
}

function fragmentOf(signature?: string): FunctionFragment | undefined {
  try {
    return signature ? readSignature(Field.of(signature, { source: "", path: "" })) : undefined;
  } catch (error) {
    if (error instanceof CredibleError) return undefined;
    throw error;
  }
}

function noteOn({ to, data, operation }: Shown, inner?: InnerCalls): string | undefined {
  const isMultiSend = selectorOf(data) === MULTI_SEND.selector;
  if (operation === DELEGATECALL) {
    if (isMultiSend && SAFE_LIBRARIES.includes(to)) return undefined;
    return `The code at ${to} gets full control of the Safe, whatever the call says. Verify it.`;
  }
  if (isMultiSend && inner)
    return `This is no delegatecall, so the calls come from ${to}, if they run.`;
  if (inner?.deferred !== "approved") return undefined;
  return (
    `This signs a transaction of the Safe ${to}. A hash does not show its calls: compare it with ` +
    'the safeTxHash that "batch hash" gives for that transaction.'
  );
}
