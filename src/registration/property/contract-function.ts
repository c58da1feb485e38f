import { AbiCoder, type FunctionFragment, ParamType } from "ethers";

import { type Hex, toBytes } from "../../chain/hex";
import { tupleOf, type Type, typeName, typeOf, type Value } from "./values";

const coder = AbiCoder.defaultAbiCoder();

/** As we hold them. ethers would hash each address, and refuse a string that is not UTF-8. */
const CODED_AS: Readonly<Record<string, string>> = { address: "uint160", string: "bytes" };

function codedAs(param: ParamType): ParamType {
  return ParamType.from(typeName(typeOf(param), (name) => CODED_AS[name] ?? name));
}

function decode(params: readonly ParamType[], data: Uint8Array): readonly Value[] | undefined {
  try {
    return params.length === 0 ? [] : (coder.decode(params, data).toArray(true) as Value[]);
  } catch {
    return undefined;
  }
}

/** A function of a contract variable, which takes and gives the values of conditions. */
export class ContractFunction {
  readonly selector: Hex;
  readonly inputs: readonly Type[];
  /** A tuple for several values, and nothing for none. */
  readonly output?: Type;
  private readonly codedInputs: readonly ParamType[];
  private readonly codedOutputs: readonly ParamType[];

  constructor(readonly fragment: FunctionFragment) {
    const { inputs, outputs, selector } = fragment;
    this.selector = selector;
    this.inputs = inputs.map(typeOf);
    this.output = outputs.length > 1 ? tupleOf(outputs) : outputs.map(typeOf)[0];
    this.codedInputs = inputs.map(codedAs);
    this.codedOutputs = outputs.map(codedAs);
  }

  calldata(args: readonly Value[]): Uint8Array {
    const encoded = args.length === 0 ? "" : coder.encode(this.codedInputs, args).slice(2);
    return toBytes(this.selector + encoded);
  }

  /** Nothing when the calldata does not fit. */
  argumentsIn(calldata: Uint8Array): readonly Value[] | undefined {
    return decode(this.codedInputs, calldata.subarray(4));
  }

  /** Nothing when the data does not fit. */
  resultIn(output: Uint8Array): Value | undefined {
    const values = decode(this.codedOutputs, output);
    return values?.length === 1 ? values[0] : values;
  }
}
