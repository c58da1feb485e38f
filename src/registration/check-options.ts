import type { RegisterOptions } from "../project/options";
import { checkFields, type Field, GAS_LIMIT, isRecord, LIST, TEXT } from "./fields";

export const ADDRESS: Field = {
  expected: "an address (0x and 40 hex digits) or a contract",
  accepts: (value) =>
    isRecord(value)
      ? typeof value.getAddress === "function" || typeof value.address === "string"
      : typeof value === "string" && /^0x[0-9a-f]{40}$/i.test(value),
};

const SOLIDITY_FIELDS: Readonly<Record<string, Field>> = {
  adopter: { ...ADDRESS, required: true },
  assertion: {
    required: true,
    expected: "an artifact's name, a ContractFactory, { abi, bytecode } or creation code",
    accepts: (value) =>
      isRecord(value)
        ? typeof value.bytecode === "string" &&
          (Array.isArray(value.abi) || isRecord(value.interface))
        : TEXT.accepts(value),
  },
  args: LIST,
  fn: TEXT,
  label: TEXT,
  gasLimit: GAS_LIMIT,
};

/** Checks the shape of register options. `name` says where they were written. */
export function checkOptions(name: string, options: unknown): asserts options is RegisterOptions {
  checkFields(name, options, SOLIDITY_FIELDS);
}
