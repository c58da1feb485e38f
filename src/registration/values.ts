import type { ParamType } from "ethers";

import type { Address } from "../chain/hex";
import { resolveAddress } from "./address";
import { BOOLEAN, checkField, isRecord } from "./fields";

/** Stands for the adopter in an assertion's `args`. */
export const ADOPTER_ARGUMENT = "$adopter";

/**
 * What does not fit its type is left for the encoder to refuse. ethers's own `walkAsync` cannot be
 * used: it writes into its input's copy, and that of a struct or array that a call gave is frozen.
 */
async function resolveValue(
  name: string,
  type: ParamType,
  promised: unknown,
  adopter?: Address,
): Promise<unknown> {
  const given = await promised;
  if (type.baseType === "address")
    return resolveAddress(name, given === ADOPTER_ARGUMENT ? (adopter ?? given) : given);
  // ethers would take any value for a bool, and so the string "false" for true.
  if (type.baseType === "bool") checkField(name, given, BOOLEAN);
  const items =
    type.isTuple() && isRecord(given) ? type.components.map((field) => given[field.name]) : given;
  if (!Array.isArray(items)) return items;
  return Promise.all(
    Array.from(items, (item: unknown, at) => {
      const part = type.arrayChildren ?? type.components?.[at];
      return part ? resolveValue(`${name}[${at}]`, part, item, adopter) : item;
    }),
  );
}

/** Arguments ready to encode, from promises, structs as objects, and contracts or signers. */
export function resolveValues(
  inputs: readonly ParamType[],
  args: readonly unknown[],
  adopter?: Address,
): Promise<unknown[]> {
  return Promise.all(
    inputs.map((type, at) => resolveValue(`args[${at}]`, type, args[at], adopter)),
  );
}
