// A file of raw calls carries signatures, so that a reviewer's copy can name each call.
import type { FunctionFragment } from "ethers";

import type { Step } from "../steps/batch";
import { decodeCall, selectorOf } from "../abi/calldata";
import { decodeCheck } from "../checks/check";
import type { Field } from "../input/field";
import { readSignature } from "../input/signature";

export type PlacedCall = Omit<Step, "number" | "check" | "output">;

/** By selector. */
export type Labels = ReadonlyMap<string, FunctionFragment>;

export function writeLabels(steps: readonly Step[]): string[] {
  return [...new Set(steps.flatMap(({ fragment }) => (fragment ? [fragment.format()] : [])))];
}

export function readLabels(signatures?: Field): Labels {
  const fragments = new Set(signatures?.list().map(readSignature));
  return new Map([...fragments].map((fragment) => [fragment.selector, fragment]));
}

/** A signature labels a call only if it gives exactly that calldata. */
export function toSteps(calls: readonly PlacedCall[], labels?: Labels): Step[] {
  return calls.map((call, index) => {
    const check = decodeCheck(call.data);
    const data = check ? (check.data ?? "0x") : call.data;
    const fragment = (check ? undefined : call.fragment) ?? labels?.get(selectorOf(data));
    const fits = fragment && decodeCall(fragment, data);
    return { ...call, number: index + 1, check, fragment: fits && fragment };
  });
}
