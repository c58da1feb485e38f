import { CheatcodeError } from "../runtime/errors";
import { withDecimals } from "../runtime/log-events";
import { type Cheatcode, cheatcode } from "./cheatcode";
import { show, type Value, VALUE_TYPES, type ValueType } from "./values";

/** Says what is wrong, or nothing when the assert holds. */
type Check<Args extends unknown[]> = (...args: Args) => string | undefined;
type Format = (value: bigint) => string;

/** An assert, and its overload that takes a message. */
function asserts<Args extends unknown[]>(
  name: string,
  types: readonly string[],
  check: Check<Args>,
): Cheatcode[] {
  return [types, [...types, "string"]].map((parameters) =>
    cheatcode(`${name}(${parameters.join()})`, (_, ...args) => {
      const problem = check(...(args.slice(0, types.length) as Args));
      if (problem === undefined) return;
      const headline = (args[types.length] as string | undefined) ?? "assertion failed";
      throw new CheatcodeError(problem === "" ? headline : `${headline}: ${problem}`);
    }),
  );
}

function equalities(type: ValueType): Cheatcode[] {
  const showAll = (values: Value[]): string =>
    `[${values.map((value) => show(type, value)).join(", ")}]`;
  const same = (left: Value[], right: Value[]): boolean =>
    left.length === right.length && left.every((value, at) => value === right[at]);
  return (
    [
      ["assertEq", true, "!="],
      ["assertNotEq", false, "=="],
    ] as const
  ).flatMap(([name, wanted, sign]) => [
    ...asserts(name, [type, type], (left: Value, right: Value) =>
      (left === right) === wanted ? undefined : `${show(type, left)} ${sign} ${show(type, right)}`,
    ),
    ...asserts(name, [`${type}[]`, `${type}[]`], (left: Value[], right: Value[]) =>
      same(left, right) === wanted ? undefined : `${showAll(left)} ${sign} ${showAll(right)}`,
    ),
  ]);
}

/** Each comparison, with the sign that describes its failure. */
const COMPARISONS: readonly [
  name: string,
  sign: string,
  holds: (a: bigint, b: bigint) => boolean,
][] = [
  ["assertEq", "!=", (a, b) => a === b],
  ["assertNotEq", "==", (a, b) => a !== b],
  ["assertGt", "<=", (a, b) => a > b],
  ["assertGe", "<", (a, b) => a >= b],
  ["assertLt", ">=", (a, b) => a < b],
  ["assertLe", ">", (a, b) => a <= b],
];

/** A numeric assert, and its `Decimal` twin, which differs only in how it prints. */
function numeric(
  name: string,
  types: readonly string[],
  check: (format: Format, ...args: bigint[]) => string | undefined,
): Cheatcode[] {
  return [
    ...asserts(name, types, (...args: bigint[]) => check(String, ...args)),
    ...asserts(`${name}Decimal`, [...types, "uint256"], (...args: bigint[]) =>
      check((value) => withDecimals(value, args.at(-1)!), ...args),
    ),
  ];
}

function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function tooFar(left: string, right: string, allowed: string, real: string): string {
  return `${left} !~= ${right} (max delta: ${allowed}, real delta: ${real})`;
}

function absolutelyClose(
  format: Format,
  left: bigint,
  right: bigint,
  allowed: bigint,
): string | undefined {
  const delta = abs(left - right);
  return delta <= allowed
    ? undefined
    : tooFar(format(left), format(right), format(allowed), format(delta));
}

/** `allowed` is a share of `right`, in which 1e18 is all of it. */
function relativelyClose(
  format: Format,
  left: bigint,
  right: bigint,
  allowed: bigint,
): string | undefined {
  const share = right === 0n ? undefined : (abs(left - right) * 10n ** 18n) / abs(right);
  if (left === right || (share !== undefined && share <= allowed)) return undefined;
  const percent = (value: bigint): string => `${withDecimals(value, 16n)}%`;
  return tooFar(
    format(left),
    format(right),
    percent(allowed),
    share === undefined ? "undefined" : percent(share),
  );
}

function comparisons(type: "uint256" | "int256"): Cheatcode[] {
  return [
    ...COMPARISONS.flatMap(([name, sign, holds]) =>
      numeric(name, [type, type], (format, left, right) =>
        holds(left, right) ? undefined : `${format(left)} ${sign} ${format(right)}`,
      ),
    ),
    ...numeric("assertApproxEqAbs", [type, type, "uint256"], absolutelyClose),
    ...numeric("assertApproxEqRel", [type, type, "uint256"], relativelyClose),
  ];
}

export const ASSERTS = [
  ...asserts("assertTrue", ["bool"], (condition: boolean) => (condition ? undefined : "")),
  ...asserts("assertFalse", ["bool"], (condition: boolean) => (condition ? "" : undefined)),
  ...Object.values(VALUE_TYPES).flatMap(equalities),
  ...comparisons("uint256"),
  ...comparisons("int256"),
];
