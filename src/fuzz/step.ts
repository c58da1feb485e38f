import { NO_BYTES, toBytes } from "../chain/hex";
import { atTime, type Value } from "./abi-value";
import type { Action } from "./setup/target-functions";
import type { NamedAccount } from "./setup/targets-and-senders";

export interface Inputs {
  readonly args: readonly Value[];
  readonly value: bigint;
}

export interface Call extends Inputs {
  readonly kind: "call";
  readonly action: Action;
  readonly sender: NamedAccount;
  /** What the action's hint was shown. With it, the hint can be asked again in another state. */
  readonly drawn?: Inputs & { readonly seed: number };
  /** Only inside an attack. */
  readonly callback?: Callback;
}

/** What the attacker does when a call calls it back. */
export interface Callback {
  /** How many callbacks it lets pass first. */
  readonly skip: number;
  readonly calls: readonly Call[];
}

/** One transaction in which the attacker contract, at the sender's address, makes the calls. */
export interface Attack {
  readonly kind: "attack";
  readonly sender: NamedAccount;
  readonly calls: readonly Call[];
}

export interface Wait {
  readonly kind: "wait";
  readonly seconds: bigint;
}

/** A step that is a transaction. */
export type Send = Call | Attack;
export type Step = Send | Wait;

const SECONDS_PER_BLOCK = 12n;

export function blocksIn({ seconds }: Wait): bigint {
  return seconds < SECONDS_PER_BLOCK ? 1n : seconds / SECONDS_PER_BLOCK;
}

/** The calls of a step, each followed by those of its callback. */
export function callsOf(step: Step): Call[] {
  if (step.kind === "wait") return [];
  if (step.kind === "attack") return step.calls.flatMap(callsOf);
  return step.callback ? [step, ...step.callback.calls.flatMap(callsOf)] : [step];
}

/**
 * Replaces each call of a step by any number of calls, in the order of `callsOf`. A step in which
 * nothing changes stays the same object, and one that is left without calls is undefined.
 */
export function flatMapCalls(
  step: Send,
  change: (call: Call, index: number) => Call | readonly Call[],
): Send | undefined {
  let index = 0;
  function visit(calls: readonly Call[]): readonly Call[] {
    const changed = calls.flatMap((call) => {
      const own = index++;
      const { callback } = call;
      const inner = callback && visit(callback.calls);
      if (inner === callback?.calls) return change(call, own);
      const kept = inner!.length > 0 ? { skip: callback!.skip, calls: inner! } : undefined;
      return change({ ...call, callback: kept }, own);
    });
    const isSame = changed.length === calls.length && changed.every((c, at) => c === calls[at]);
    return isSame ? calls : changed;
  }
  if (step.kind === "call") return visit([step])[0];
  const calls = visit(step.calls);
  if (calls.length === 0) return undefined;
  return calls === step.calls ? step : { ...step, calls };
}

export function mapCalls(step: Send, change: (call: Call, index: number) => Call): Send {
  return flatMapCalls(step, change)!;
}

/** Changes what the fuzzer drew. Where a hint makes the real arguments of that, it is asked again. */
export function withInputs(call: Call, { args, value }: Inputs): Call {
  return { ...call, args, value, drawn: call.drawn && { ...call.drawn, args, value } };
}

export function withSender(step: Send, sender: NamedAccount): Send {
  return { ...mapCalls(step, (call) => ({ ...call, sender })), sender };
}

/** The calls of several transactions as one attack. */
export function attackOf(sender: NamedAccount, sends: readonly Send[]): Send {
  const calls = sends.flatMap((send) => (send.kind === "call" ? send : send.calls));
  return withSender({ kind: "attack", sender, calls }, sender);
}

/** @param start The timestamp of the set-up's last block. */
export function calldataOf(
  { action, args }: Pick<Call, "action" | "args">,
  start: bigint,
): Uint8Array {
  const { target, fragment, selector, inputs, wordRow } = action;
  if (fragment === undefined) return NO_BYTES;
  const values = atTime(inputs, args, start);
  const words = wordRow?.encode(values);
  if (words === undefined) return toBytes(target.abi.encodeFunctionData(fragment, values));
  const data = new Uint8Array(4 + words.length);
  data.set(selector!);
  data.set(words, 4);
  return data;
}
