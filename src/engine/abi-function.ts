import { AbiCoder, FunctionFragment, getBytes, ParamType } from "ethers";
import { LRUCache } from "lru-cache";

import { type Hex, NO_BYTES, toAddress, toBytes, toHex, toWordBytes } from "../chain/hex";
import { memoize } from "../chain/memoize";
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

/** By signature and calldata. ethers decodes slowly, and the same arguments come again and again. */
const decoded = new LRUCache<string, readonly unknown[]>({
  maxSize: 2_000_000,
  sizeCalculation: (_, key) => key.length,
});

/**
 * ethers takes a quarter of a millisecond for a few hundred bytes. Where a result is bytes, with at
 * most a flag before them, it codes the result once with no bytes, and they are appended to that.
 */
function bytesEncoder(outputs: ParamType[]): ((result: unknown) => Uint8Array) | undefined {
  const format = outputs.map((output) => output.format()).join();
  const hasFlag = format === "(bool,bytes)";
  if (!hasFlag && format !== "bytes") return undefined;
  const headOf = memoize(2, (flag: boolean) =>
    toBytes(coder.encode(outputs, [hasFlag ? [flag, NO_BYTES] : NO_BYTES])),
  );
  return (result) => {
    const [flag, value] = (hasFlag ? result : [false, result]) as [boolean, Uint8Array | Hex];
    const [head, bytes] = [headOf(flag), getBytes(value)];
    const data = new Uint8Array(head.length + 32 * Math.ceil(bytes.length / 32));
    data.set(head);
    data.set(toWordBytes(BigInt(bytes.length)), head.length - 32);
    data.set(bytes, head.length);
    return data;
  };
}

/** A function that the engine answers in a contract's place. */
export class AbiFunction {
  readonly fragment: FunctionFragment;
  readonly selector: Hex;
  private readonly inputs: ParamType[];
  private readonly outputs: ParamType[];
  private readonly inputRow?: WordRow;
  private readonly outputRow?: WordRow;
  private readonly encodeBytes?: (result: unknown) => Uint8Array;

  constructor(private readonly signature: string) {
    this.fragment = FunctionFragment.from(signature);
    this.selector = this.fragment.selector;
    this.inputs = addressesAsNumbers(this.fragment.inputs);
    this.outputs = addressesAsNumbers(this.fragment.outputs);
    this.inputRow = WordRow.of(this.fragment.inputs);
    this.outputRow = WordRow.of(this.fragment.outputs);
    this.encodeBytes = bytesEncoder(this.outputs);
  }

  /**
   * The arguments, with structs as objects and addresses in lower case; nothing when the calldata
   * is malformed. Equal calls share them, so they must not be changed.
   */
  decodeArguments(calldata: Uint8Array): readonly unknown[] | undefined {
    if (this.inputRow) return this.inputRow.decode(calldata, 4);
    const key = this.signature + toHex(calldata);
    let args = decoded.get(key);
    if (args !== undefined) return args;
    try {
      const values = coder.decode(this.inputs, calldata.subarray(4));
      args = this.fragment.inputs.map((type, at) => plain(type, values[at]));
    } catch {
      return undefined;
    }
    decoded.set(key, args);
    return args;
  }

  /** Several return values, and structs, are given as arrays in the order of their fields. */
  encodeResult(result: unknown): Uint8Array {
    if (this.outputs.length === 0) return NO_BYTES;
    if (this.encodeBytes) return this.encodeBytes(result);
    const values = this.outputs.length === 1 ? [result] : (result as unknown[]);
    return this.outputRow?.encode(values) ?? toBytes(coder.encode(this.outputs, values));
  }
}
