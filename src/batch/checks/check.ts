import { type FunctionFragment, Interface } from "ethers";

import { decodeCall, encodeCall, selectorOf } from "../abi/calldata";
import compiled from "../contracts/compiled.json";

export type Operator = "Eq" | "Ne" | "Gt" | "Lt" | "Ge" | "Le" | "ApproxEq";

/** What a check looks at, in the words of the contract's function names. */
export type Subject =
  | `Call${"Uint" | "Int" | "Address" | "Bool" | "Bytes32" | "String" | "Bytes" | "ArrayLength"}`
  | "Balance"
  | "BlockNumber"
  | "BlockTimestamp"
  | "ChainId"
  | "CodeHash"
  | "Code";

/** One call of the Assertions contract. It holds if `actual operator expected`. */
export interface Check {
  readonly subject: Subject;
  readonly operator: Operator;
  /** For "Code", whether there is to be any. */
  readonly expected: bigint | boolean | string;
  /** The contract that is read, or the account that is looked at. */
  readonly target?: string;
  readonly data?: string;
  /** A word of the result. It selects the function whose name ends in N. */
  readonly index?: bigint;
  readonly maxDelta?: bigint;
  readonly message?: string;
}

export const ASSERTIONS_ABI = new Interface(compiled.Assertions.abi);

const NAME = /^assert(ApproxEq|Eq|Ne|Gt|Lt|Ge|Le)(.+?)N?$/;

/** The functions that have the expected value in their name. */
const IRREGULAR: Readonly<Record<string, Check>> = {
  assertTrue: { subject: "CallBool", operator: "Eq", expected: true },
  assertFalse: { subject: "CallBool", operator: "Eq", expected: false },
  assertHasCode: { subject: "Code", operator: "Eq", expected: true },
  assertNoCode: { subject: "Code", operator: "Eq", expected: false },
};

const BY_SELECTOR = new Map<string, FunctionFragment>();
const BY_NAME = new Map<string, FunctionFragment>();
ASSERTIONS_ABI.forEachFunction((fragment) => {
  BY_SELECTOR.set(fragment.selector, fragment);
  BY_NAME.set(`${fragment.name} ${fragment.inputs.at(-1)?.name === "message"}`, fragment);
});

export function functionNameOf({ subject, operator, index, expected }: Check): string {
  if (subject === "Code") return expected ? "assertHasCode" : "assertNoCode";
  return `assert${operator}${subject}${index === undefined ? "" : "N"}`;
}

/** The function of the Assertions ABI that calldata begins with, if any. */
export function checkFunctionOf(data: string): FunctionFragment | undefined {
  return BY_SELECTOR.get(selectorOf(data));
}

/** Undefined when the ABI has no function for this subject and operator. */
export function encodeCheck(check: Check): string | undefined {
  const fragment = BY_NAME.get(`${functionNameOf(check)} ${check.message !== undefined}`);
  return (
    fragment &&
    encodeCall(
      fragment,
      fragment.inputs.map(({ name }) => check[keyOf(name)]),
    )
  );
}

export function decodeCheck(data: string): Check | undefined {
  const fragment = checkFunctionOf(data);
  const args = fragment && decodeCall(fragment, data);
  if (!fragment || !args) return undefined;
  const [, operator, subject] = NAME.exec(fragment.name) ?? [];
  const given = fragment.inputs.map(({ name }, index) => [keyOf(name), args[index]] as const);
  return { operator, subject, ...IRREGULAR[fragment.name], ...Object.fromEntries(given) } as Check;
}

function keyOf(parameter: string): keyof Check {
  return parameter === "account" ? "target" : (parameter as keyof Check);
}

/** Whether v1.0 lets the check pass on a target that returns nothing, such as one without code. */
export function passesOnNoResult({ subject, index }: Check): boolean {
  return index !== undefined || subject === "CallArrayLength" || subject === "CallBytes";
}
