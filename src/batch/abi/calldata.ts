import { AbiCoder, type FunctionFragment, type ParamType } from "ethers";

import { isProportionate } from "./layout";

export interface Call {
  readonly to: string;
  readonly value: bigint;
  readonly data: string;
}

const coder = AbiCoder.defaultAbiCoder();

export function encodeValues(types: readonly ParamType[], values: readonly unknown[]): string {
  return coder.encode(types, values);
}

export function encodeCall(fragment: FunctionFragment, args: readonly unknown[] = []): string {
  return fragment.selector + encodeValues(fragment.inputs, args).slice(2);
}

/**
 * The values in `data`, only if they encode to those very bytes. A looser decoding could show a
 * reviewer something other than what runs.
 */
export function decodeExactly(types: readonly ParamType[], data: string): unknown[] | undefined {
  const decoded = decodeStart(types, data);
  return decoded?.rest === "" ? decoded.values : undefined;
}

/** The values that encode to the start of `data`, and the hex digits after them. */
export function decodeStart(
  types: readonly ParamType[],
  data: string,
): { values: unknown[]; rest: string } | undefined {
  if (!isProportionate(types, data)) return undefined;
  try {
    const values = coder.decode(types, data).toArray(true) as unknown[];
    const encoded = encodeValues(types, values);
    return data.startsWith(encoded) ? { values, rest: data.slice(encoded.length) } : undefined;
  } catch {
    return undefined;
  }
}

export function decodeCall(fragment: FunctionFragment, data: string): unknown[] | undefined {
  if (selectorOf(data) !== fragment.selector) return undefined;
  return decodeExactly(fragment.inputs, `0x${data.slice(10)}`);
}

export function selectorOf(data: string): string {
  return data.slice(0, 10);
}

/** Whether code pushes a selector, as a Solidity contract does for each of its functions. */
export function dispatches(code: string, selector: string): boolean {
  const digits = selector.replace(/^0x(00)*/, "");
  const push = 0x5f + digits.length / 2;
  return code.includes(push.toString(16) + digits);
}
