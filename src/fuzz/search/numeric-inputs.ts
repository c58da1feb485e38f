// The numbers among a transaction's arguments and ether, and how to change one of them.
import { MAX_UINT256 } from "../../chain/hex";
import { leavesOf, mapLeaves, type Range, rangeOf } from "../abi-value";
import { callsOf, mapCalls, type Send, withInputs } from "../step";

export interface NumericInput {
  /** The index of its call in `callsOf`. */
  readonly call: number;
  /** The index of the leaf among that call's arguments, or -1 for the ether. */
  readonly leaf: number;
  readonly value: bigint;
  readonly range: Range;
}

const ETHER = -1;
const ETHER_RANGE: Range = { min: 0n, max: MAX_UINT256 };

export function numbersIn(send: Send): NumericInput[] {
  const numbers: NumericInput[] = [];
  for (const [call, each] of callsOf(send).entries()) {
    const { args, value } = each.drawn ?? each;
    for (const [leaf, { value, type }] of leavesOf(each.action.inputs, args).entries())
      if (typeof value === "bigint") numbers.push({ call, leaf, value, range: rangeOf(type)! });
    if (each.action.payable) numbers.push({ call, leaf: ETHER, value, range: ETHER_RANGE });
  }
  return numbers;
}

/** A number beyond the input's range wraps round, as it does in unchecked arithmetic. */
export function withNumber(send: Send, input: NumericInput, number: bigint): Send {
  const { min, max } = input.range;
  const wrapped = min + ((number - min) & (max - min));
  return mapCalls(send, (call, index) => {
    if (index !== input.call) return call;
    const { args, value } = call.drawn ?? call;
    if (input.leaf === ETHER) return withInputs(call, { args, value: wrapped });
    let at = 0;
    const changed = mapLeaves(call.action.inputs, args, (leaf) =>
      at++ === input.leaf ? wrapped : leaf,
    );
    return withInputs(call, { args: changed, value });
  });
}

/** Where the line through two points (input, distance) has a distance of zero. */
export function root([x0, y0]: [bigint, bigint], [x1, y1]: [bigint, bigint]): bigint {
  return x0 - (y0 * (x1 - x0)) / (y1 - y0);
}
