import type { FunctionFragment } from "ethers";

import { CredibleError } from "../../errors";
import { selectorOf } from "../abi/calldata";
import { MULTI_SEND, SAFE_LIBRARIES } from "../abi/multi-send";
import { DELEGATECALL } from "../abi/safe";
import { decodeCheck } from "../checks/check";
import { Field } from "../input/field";
import { readSignature } from "../input/signature";
import { describeStep, type Shown, type Wording } from "./describe";
import { carrierOf, type InnerCall, type InnerCalls, innerCallsOf } from "./inner-calls";

/** Each level decodes all that is below it again. */
const MAX_LEVELS = 8;
/** Of all the steps that carry calls. It is twice the largest transaction that most nodes relay. */
const MAX_KIBIBYTES = 256;

/** A call in plain words, with the calls that its arguments hold. */
export interface CallTree {
  readonly description: string;
  /** What a signer should know about it. */
  readonly note?: string;
  readonly calls?: readonly CallTree[];
  /** How those calls are put off to another transaction. A simulation does not run them. */
  readonly deferred?: InnerCalls["deferred"];
}

/** One for each step. */
export function callTreesOf(steps: readonly Shown[], wording: Wording): CallTree[] {
  const digits = steps.reduce((sum, { data }) => sum + (carrierOf(data) ? data.length : 0), 0);
  const levels = digits / 2 > MAX_KIBIBYTES * 1024 ? 0 : MAX_LEVELS;
  return steps.map((step) => callTreeOf(step, wording, levels));
}

function callTreeOf(call: Shown, wording: Wording, levels: number): CallTree {
  const carrier = carrierOf(call.data);
  if (carrier && levels === 0) {
    const note =
      `The calls in this are not shown: they are decoded to ${MAX_LEVELS} levels, and in up to ` +
      `${MAX_KIBIBYTES} KiB of a batch.`;
    return { description: describeStep(call, wording), note, deferred: carrier.deferred };
  }
  const inner = carrier && innerCallsOf(call.data);
  const note = noteOn(call, inner);
  return {
    description: describeStep(call, wording, inner?.width),
    ...(note && { note }),
    ...(inner && { calls: inner.calls.map((c) => callTreeOf(shown(c), wording, levels - 1)) }),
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
