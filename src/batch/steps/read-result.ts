import { dataLength, dataSlice, getAddress, toBeHex, toUtf8String, Utf8ErrorFuncs } from "ethers";

import type { Step } from "./batch";
import { decodeStart } from "../abi/calldata";
import type { Check } from "../checks/check";

export type Reading = { readonly actual: Check["expected"] } | { readonly fault: string };

/**
 * What a check finds in the return data of its read. A fault is a result on which the check means
 * nothing, and on which v1.0 can pass.
 */
export function readResult(step: Step, check: Check, result: string): Reading {
  const size = dataLength(result);
  if (size === 0) return { fault: `${check.target} returns nothing: no code, or no such function` };
  if (!matchesDeclaration(step, check, result)) {
    const declared = step.fragment?.outputs.map((type) => type.format()).join(",");
    return { fault: `${check.target} returns ${size} bytes that are not (${declared})` };
  }
  if (check.subject === "CallBytes") return { actual: result };

  const index = check.index ?? 0n;
  const wordAt = (position: bigint): bigint | undefined =>
    position < BigInt(size) / 32n
      ? BigInt(dataSlice(result, Number(position) * 32, Number(position) * 32 + 32))
      : undefined;
  const word = wordAt(index);
  if (word === undefined) return { fault: `the result has ${size} bytes, so no word ${index}` };
  const malformed = (kind: string): Reading => ({
    fault: `word ${index} of the result is ${toBeHex(word, 32)}, which is not ${kind}`,
  });

  switch (check.subject) {
    case "CallInt":
      return { actual: BigInt.asIntN(256, word) };
    case "CallBytes32":
      return { actual: toBeHex(word, 32) };
    case "CallBool":
      return word > 1n ? malformed("a bool") : { actual: word === 1n };
    case "CallAddress":
      return word >> 160n ? malformed("an address") : { actual: getAddress(toBeHex(word, 20)) };
    case "CallArrayLength":
    case "CallString": {
      const length = word % 32n === 0n && word / 32n > index ? wordAt(word / 32n) : undefined;
      if (length === undefined || word + 32n + length > size) return malformed("an offset");
      if (check.subject === "CallArrayLength") return { actual: length };
      const content = dataSlice(result, Number(word) + 32, Number(word + length) + 32);
      return { actual: toUtf8String(content, Utf8ErrorFuncs.replace) };
    }
    default:
      return { actual: word };
  }
}

/** Whether the declared types account for the result, so that the word we computed is the value. */
function matchesDeclaration({ fragment, output }: Step, check: Check, result: string): boolean {
  if (!fragment || !output) return true;
  const rest = decodeStart(fragment.outputs, result)?.rest;
  // Old Vyper pads its results with zeros. As a whole, such a result differs from every value.
  if (check.subject === "CallBytes") return rest === "";
  return rest !== undefined && !/[^0]/.test(rest);
}
