import { AbiCoder, FunctionFragment, type ParamType } from "ethers";

import { quote } from "../quote";
import { type Field, MAX_DEPTH } from "./field";

const MAX_LENGTH = 16_384;
/** The ABI coder allocates for every element of a fixed array, whatever the data holds. */
const MAX_ELEMENTS = 4096;

/** Reads a signature such as "balanceOf(address) returns (uint256)". */
export function readSignature(field: Field): FunctionFragment {
  const text = field.text("a function signature").trim();
  const example = '"balanceOf(address) returns (uint256)"';
  const complaint = `${quote(text)} is not a signature. Write one like ${example}, in quotes.`;
  return toFragment(text.replace(/;$/, ""), field, complaint);
}

/** Parses a signature or a JSON ABI entry, and refuses what the ABI coder could not handle. */
export function toFragment(source: unknown, field: Field, complaint: string): FunctionFragment {
  requireParsable(source, field);
  let fragment: FunctionFragment;
  let types: ParamType[];
  try {
    fragment = FunctionFragment.from(source);
    types = [...fragment.inputs, ...fragment.outputs];
  } catch {
    field.fail(complaint);
  }
  if (!(elementsOf(types, 0) <= MAX_ELEMENTS)) {
    field.fail(`types are limited to ${MAX_ELEMENTS} fixed elements and ${MAX_DEPTH} levels.`);
  }
  try {
    AbiCoder.defaultAbiCoder().getDefaultValue(types);
  } catch {
    field.fail(complaint);
  }
  return fragment;
}

/** The parser of types is recursive, and takes quadratic time in their length and depth. */
function requireParsable(source: unknown, field: Field): void {
  const text = typeof source === "string" ? source : JSON.stringify(source);
  if (text.length > MAX_LENGTH) field.fail(`a signature is limited to ${MAX_LENGTH} characters.`);
  let depth = 0;
  for (const [mark] of text.matchAll(/[()]|(?:\[\d*\])+/g)) {
    if (mark === "(") depth++;
    if (mark === ")") depth--;
    if (depth + mark.split("[").length > MAX_DEPTH) {
      field.fail(`types are limited to ${MAX_DEPTH} levels.`);
    }
  }
}

function elementsOf(types: readonly ParamType[], depth: number): number {
  if (depth > MAX_DEPTH) return Infinity;
  const sizes = types.map((type) => {
    if (type.isTuple()) return Math.max(1, elementsOf(type.components, depth + 1));
    if (!type.isArray()) return 1;
    return Math.max(1, type.arrayLength) * elementsOf([type.arrayChildren], depth + 1);
  });
  return sizes.reduce((sum, size) => sum + size, 0);
}
