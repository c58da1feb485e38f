import { formatEther, getAddress, type ParamType } from "ethers";

import { printable } from "../../report/text";
import { fold, type Leaf } from "../abi-value";
import { accountAt, type ResolvedSetup } from "../setup/resolve-setup";
import type { Call, Step } from "../step";

const UNITS = [
  ["day", 86_400n],
  ["hour", 3600n],
  ["minute", 60n],
  ["second", 1n],
] as const;

export function count(amount: number | bigint, noun: string): string {
  return `${amount.toLocaleString("en-US")} ${noun}${Number(amount) === 1 ? "" : "s"}`;
}

function duration(seconds: bigint): string {
  let left = seconds;
  const parts = UNITS.flatMap(([unit, size]) => {
    const amount = left / size;
    left %= size;
    return amount === 0n ? [] : count(amount, unit);
  });
  return parts.join(" ");
}

/** A string literal that is safe in a terminal and in JavaScript source. */
export function quoted(text: string): string {
  return printable(JSON.stringify(text));
}

function named(types: readonly ParamType[], texts: readonly string[]): string {
  return texts
    .map((text, at) => (types[at]!.name ? `${types[at]!.name}: ${text}` : text))
    .join(", ");
}

function describeCall({ action, args, value, callback }: Call, setup: ResolvedSetup): string {
  const leaf = (each: Leaf, { baseType }: ParamType): string => {
    const text = each.toString();
    if (baseType === "address") return accountAt(setup, text)?.name ?? getAddress(text);
    return baseType === "string" ? quoted(text) : text;
  };
  const texts = fold(action.inputs, args, leaf, (items, type) =>
    type.isTuple() ? `{ ${named(type.components, items)} }` : `[${items.join(", ")}]`,
  );
  const ether = value < 10n ** 12n ? `${value} wei` : `${formatEther(value)} ETH`;
  if (action.forcesEther) return `donates ${ether} to ${action.target.name} by selfdestruct`;
  const call =
    `calls ${action.target.name}.${action.name}(${named(action.inputs, texts)})` +
    (value > 0n ? ` with ${ether}` : "");
  if (callback === undefined) return call;
  const which = callback.skip === 0 ? "the callback" : `callback ${callback.skip + 1}`;
  return `${call} [and in ${which} ${describeCalls(callback.calls, setup)}]`;
}

function describeCalls(calls: readonly Call[], setup: ResolvedSetup): string {
  return calls.map((call) => describeCall(call, setup)).join(", then ");
}

export function describeStep(step: Step, setup: ResolvedSetup): string {
  if (step.kind === "wait") return `wait ${duration(step.seconds)}`;
  const { name } = step.sender;
  return printable(
    step.kind === "call"
      ? `${name} ${describeCall(step, setup)}`
      : `${name}, as an attacker contract, ${describeCalls(step.calls, setup)}`,
  );
}
