import { AbiCoder, FunctionFragment, ParamType } from "ethers";

import { type Hex, toAddress, toBytes } from "../chain/hex";
import { WordRow } from "./abi-words";

const coder = AbiCoder.defaultAbiCoder();

/** ethers hashes every address that it codes for its checksum, so we code them as numbers. */
function addressesAsNumbers(params: readonly ParamType[]): ParamType[] {
  return params.map((param) => ParamType.from(param.format().replaceAll("address", "uint160")));
}

function plain(type: ParamType, value: unknown): unknown {
  if (type.isArray())
    return Array.from(value as unknown[], (item) => plain(type.arrayChildren, item));
  if (type.isTuple()) {
    const fields = value as unknown[];
    return Object.fromEntries(
      type.components.map((field, at) => [field.name, plain(field, fields[at])]),
    );
  }
  return type.baseType === "address" ? toAddress(value as bigint) : value;
}

/** A function that the engine answers in a contract's place. */
export class AbiFunction {
  readonly fragment: FunctionFragment;
  readonly selector: Hex;
  private readonly inputs: ParamType[];
  private readonly outputs: ParamType[];
  private readonly inputRow?: WordRow;
  private readonly outputRow?: WordRow;

  constructor(signature: string) {
    this.fragment = FunctionFragment.from(signature);
    this.selector = this.fragment.selector;
    this.inputs = addressesAsNumbers(this.fragment.inputs);
    this.outputs = addressesAsNumbers(this.fragment.outputs);
    this.inputRow = WordRow.of(this.fragment.inputs);
    this.outputRow = WordRow.of(this.fragment.outputs);
  }

  /**
   * The arguments, with structs as objects and addresses in lower case; nothing when the calldata
   * is malformed.
   */
  decodeArguments(calldata: Uint8Array): unknown[] | undefined {
    if (this.inputRow) return this.inputRow.decode(calldata.slice(4));
    try {
      const values = coder.decode(this.inputs, calldata.subarray(4));
      return this.fragment.inputs.map((type, at) => plain(type, values[at]));
    } catch {
      return undefined;
    }
  }

  /** Several return values, and structs, are given as arrays in the order of their fields. */
  encodeResult(result: unknown): Uint8Array {
    if (this.outputs.length === 0) return new Uint8Array(0);
    const values = this.outputs.length === 1 ? [result] : (result as unknown[]);
    return this.outputRow?.encode(values) ?? toBytes(coder.encode(this.outputs, values));
  }
}
