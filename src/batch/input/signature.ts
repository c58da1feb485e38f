import { AbiCoder, FunctionFragment, type ParamType } from "ethers";

import { quote } from "./quote";
import type { Field } from "./field";
import { MAX_DEPTH } from "./limits";

const MAX_TEXT = 4096;
/** A JSON ABI entry says the same in about this many times the characters. */
const JSON_VERBOSITY = 8;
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
  const text = typeof source === "string" ? source : JSON.stringify(source);
  const key = `${typeof source} ${text}`;
  const known = field.place.tally?.signatures.get(key);
  if (known) return known;
  requireParsable(text, typeof source === "string" ? 1 : JSON_VERBOSITY, field);

  let fragment: FunctionFragment;
  let types: ParamType[];
  try {
    fragment = FunctionFragment.from(source);
    types = [...fragment.inputs, ...fragment.outputs];
  } catch {
    field.fail(complaint);
  }
  const elements = elementsOf(types, 0);
  if (!(elements <= MAX_ELEMENTS)) {
    field.fail(`types are limited to ${MAX_ELEMENTS} fixed elements and ${MAX_DEPTH} levels.`);
  }
  field.count(elements, "values");
  try {
    AbiCoder.defaultAbiCoder().getDefaultValue(types);
  } catch {
    field.fail(complaint);
  }
  field.place.tally?.signatures.set(key, fragment);
  return fragment;
}

/** The parser of types is recursive, and takes quadratic time in their length and depth. */
function requireParsable(text: string, verbosity: number, field: Field): void {
  const maxLength = MAX_TEXT * verbosity;
  if (text.length > maxLength) field.fail(`a signature is limited to ${maxLength} characters.`);
  field.count(text.length / verbosity, "characters of signatures");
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
