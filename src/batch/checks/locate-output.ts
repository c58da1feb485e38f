import { type FunctionFragment, ParamType } from "ethers";

import { fixedMembers, headWords, isDynamic } from "../abi/layout";
import type { Field } from "../input/field";
import { quote } from "../input/quote";

/** Where a value stands in a function's return data. */
export interface Output {
  readonly type: ParamType;
  /** As the user selected it, such as "reserve0" or "config.1". Empty for the only output. */
  readonly label: string;
  /** The position at each level, among the outputs and then within them. Empty for them all. */
  readonly path: readonly number[];
  /** The word that holds the value or, for a dynamic type, its offset. */
  readonly word: number;
  /** The word at which a dynamic value begins, unless another one's size moves it. */
  readonly tailWord?: number;
}

/**
 * The contract counts words, not outputs: a struct or a fixed array takes several, and a dynamic
 * value leaves only its offset in line.
 */
export function locateOutput(fragment: FunctionFragment, assertion: Field): Output {
  const { outputs } = fragment;
  if (outputs.length === 0) {
    assertion.require("function").fail('add the return type, as in "… returns (uint256)".');
  }
  const selection = assertion.get("output");
  if (selection) return select(outputs, selection);
  if (outputs.length === 1) return memberAt(outputs, 0, 0, [], "");
  if ((assertion.get("eq") ?? assertion.get("ne"))?.content.kind !== "list") {
    assertion.fail(`choose an "output" from: ${choices(outputs)}.`);
  }
  const type = ParamType.from({ type: "tuple", components: outputs });
  return { type, label: "", path: [], word: 0 };
}

function select(outputs: readonly ParamType[], selection: Field): Output {
  const label = selection.text("a name or an index").trim();
  const parts = label.replace(/\[(\d+)\]/g, ".$1").split(".");
  // A lone struct is entered at once, as ethers and Solidity callers see it.
  const [only] = outputs;
  if (outputs.length === 1 && only?.isTuple() && parts[0] !== only.name) parts.unshift("0");

  let output: Output | undefined;
  for (const part of parts) {
    const members: readonly ParamType[] = output ? membersOf(output.type, selection) : outputs;
    const start = output ? (isDynamic(output.type) ? output.tailWord : output.word) : 0;
    if (start === undefined) {
      selection.fail("this follows a value of varying size, so it has no fixed place to check.");
    }
    const position = /^\d+$/.test(part)
      ? Number(part)
      : members.findIndex(({ name }) => name !== "" && name === part);
    if (!members[position]) {
      selection.fail(`there is no output ${quote(part)}. Choose from: ${choices(members)}.`);
    }
    output = memberAt(members, position, start, output?.path ?? [], label);
  }
  return output as Output;
}

function memberAt(
  members: readonly ParamType[],
  position: number,
  start: number,
  parent: readonly number[],
  label: string,
): Output {
  const firstDynamic = members.findIndex(isDynamic) === position;
  return {
    type: members[position] as ParamType,
    label,
    path: [...parent, position],
    word: start + headWords(members.slice(0, position)),
    tailWord: firstDynamic ? start + headWords(members) : undefined,
  };
}

function membersOf(type: ParamType, selection: Field): readonly ParamType[] {
  return fixedMembers(type) ?? selection.fail(`a check cannot look inside ${type.format()}.`);
}

function choices(members: readonly ParamType[]): string {
  const names = members.slice(0, 20).map(({ name }, index) => name || String(index));
  return names.join(", ") + (members.length > names.length ? ", …" : "");
}
