// The constants, operators and functions that need nothing but their arguments.
import { MAX_UINT256, toBytes } from "../../../chain/hex";
import { grouped } from "../../../report/text";
import type { Draw } from "../program";
import {
  ADDRESS,
  BOOL,
  EvaluationError,
  INTEGER,
  STRING,
  stringValue,
  type Type,
  type Value,
} from "../values";

const LONGEST_RANGE = 10_000n;
/** A fold that multiplies could otherwise fill the memory. */
const MOST_BITS = 4096;
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

export const CONSTANTS: ReadonlyMap<string, { value: Value; type: Type }> = new Map([
  ["true", { value: true, type: BOOL }],
  ["false", { value: false, type: BOOL }],
  ["nulladdr", { value: 0n, type: ADDRESS }],
  ["MAX_UINT256", { value: MAX_UINT256, type: INTEGER }],
  ["MAX_INT256", { value: MAX_UINT256 >> 1n, type: INTEGER }],
]);

function ensure(holds: boolean, problem: string): void {
  if (!holds) throw new EvaluationError(problem);
}

function divisor(value: bigint): bigint {
  ensure(value !== 0n, "divides by zero");
  return value;
}

function bounded(value: bigint): bigint {
  ensure(BigInt.asIntN(MOST_BITS, value) === value, `has more than ${grouped(MOST_BITS)} bits`);
  return value;
}

type Pair = [bigint, bigint];

export const ARITHMETIC: Readonly<Record<string, (operands: Pair) => bigint>> = {
  "+": ([a, b]) => bounded(a + b),
  "-": ([a, b]) => bounded(a - b),
  "*": ([a, b]) => bounded(a * b),
  "/": ([a, b]) => a / divisor(b),
  "%": ([a, b]) => a % divisor(b),
};

export const ORDERINGS: Readonly<Record<string, (operands: Pair) => boolean>> = {
  "<": ([a, b]) => a < b,
  "<=": ([a, b]) => a <= b,
  ">": ([a, b]) => a > b,
  ">=": ([a, b]) => a >= b,
};

export interface Builtin {
  /** For each argument, the kinds of type that it may have. */
  readonly takes: readonly (readonly Type["kind"][])[];
  readonly gives: Type | ((first: Type) => Type);
  readonly apply: (args: never, draw: Draw) => Value;
  readonly isRandom?: boolean;
}

function range([low, high]: Pair): bigint[] {
  ensure(high - low <= LONGEST_RANGE, `has more than ${grouped(LONGEST_RANGE)} elements`);
  return Array.from({ length: Number(high > low ? high - low : 0n) }, (_, at) => low + BigInt(at));
}

function address([value]: [bigint | string]): bigint {
  ensure(value !== "0x" && BigInt.asUintN(160, BigInt(value)) === BigInt(value), "is no address");
  return BigInt(value);
}

function within([low, high]: Pair, draw: Draw): bigint {
  ensure(low < high, "has nothing to choose from");
  return low + draw(high - low);
}

function sample([list, count]: [Value[], bigint], draw: Draw): Value[] {
  ensure(count >= 0n && count <= list.length, "has too few elements to choose from");
  const left = [...list];
  return range([0n, count]).flatMap(() => left.splice(Number(draw(BigInt(left.length))), 1));
}

function weighted([list, weights]: [Value[], Value[]], draw: Draw): Value {
  const areWeights = weights.every((weight) => typeof weight === "bigint" && weight >= 0n);
  ensure(areWeights && weights.length === list.length, "needs a weight from 0 up for each element");
  const sizes = weights as bigint[];
  let left = within([0n, sizes.reduce((sum, size) => sum + size, 0n)], draw);
  return list[sizes.findIndex((size) => (left -= size) < 0n)]!;
}

const NUMBER = ["integer"] as const;
const LIST = ["array"] as const;
const itemOf = (list: Type): Type => (list as { item: Type }).item;
const listLike = (list: Type): Type => ({ kind: "array", item: itemOf(list) });

function random(
  takes: Builtin["takes"],
  gives: Builtin["gives"],
  apply: Builtin["apply"],
): Builtin {
  return { takes, gives, apply, isRandom: true };
}

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    abs: { takes: [NUMBER], gives: INTEGER, apply: ([n]: [bigint]) => (n < 0n ? -n : n) },
    address: { takes: [["address", "integer", "bytes"]], gives: ADDRESS, apply: address },
    len: {
      takes: [["array", "bytes", "string"]],
      gives: INTEGER,
      apply: ([x]: [string | Value[]]) => BigInt((typeof x === "string" ? toBytes(x) : x).length),
    },
    range: { takes: [NUMBER, NUMBER], gives: { kind: "array", item: INTEGER }, apply: range },
    rand_int: random([NUMBER, NUMBER], INTEGER, ([low, high]: Pair, draw) =>
      within([low, high + 1n], draw),
    ),
    elem_in_range: random([NUMBER, NUMBER], INTEGER, within),
    rand_bool: random([], BOOL, (_: [], draw) => draw(2n) === 1n),
    rand_string: random([NUMBER], STRING, ([length]: [bigint], draw) =>
      stringValue(
        range([0n, length])
          .map(() => LETTERS[Number(draw(BigInt(LETTERS.length)))])
          .join(""),
      ),
    ),
    choose_rand: random([LIST], itemOf, ([list]: [Value[]], draw) => sample([list, 1n], draw)[0]!),
    weighted_choose_rand: random([LIST, LIST], itemOf, weighted),
    sample: random([LIST, NUMBER], listLike, sample),
    shuffle: random([LIST], listLike, ([list]: [Value[]], draw) =>
      sample([list, BigInt(list.length)], draw),
    ),
  }),
);

export function element([list, index]: [Value[] | string, bigint]): Value {
  const length = typeof list === "string" ? list.length / 2 - 1 : list.length;
  ensure(index >= 0n && index < length, `asks for element ${index} of ${length}`);
  const at = Number(index);
  return typeof list === "string" ? `0x${list.slice(2 + 2 * at, 4 + 2 * at)}` : list[at]!;
}
