import { type Hex } from "../chain/hex";
import type { Action } from "./setup/target-functions";
import type { NamedAccount } from "./setup/targets-and-senders";
import { atTime, type Value } from "./abi-value";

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
}

export interface Wait {
  readonly kind: "wait";
  readonly seconds: bigint;
}

export type Step = Call | Wait;

const SECONDS_PER_BLOCK = 12n;

export function blocksIn({ seconds }: Wait): bigint {
  return seconds < SECONDS_PER_BLOCK ? 1n : seconds / SECONDS_PER_BLOCK;
}

/** @param start The timestamp of the set-up's last block. */
export function calldataOf({ action, args }: Pick<Call, "action" | "args">, start: bigint): Hex {
  const { target, fragment, inputs } = action;
  return fragment ? target.abi.encodeFunctionData(fragment, atTime(inputs, args, start)) : "0x";
}
