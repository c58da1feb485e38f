// Between steps and their saved form. Senders and targets go by name and times by their distance
// from the set-up, so a case holds wherever and whenever the set-up deploys.
import { isAddress, type ParamType } from "ethers";

import { isHex, MAX_UINT256 } from "../../chain/hex";
import { show } from "../../registration/fields";
import { titleOf } from "../setup/target-functions";
import { type ResolvedSetup, accountAt } from "../setup/resolve-setup";
import type { Call, Inputs, Step } from "../step";
import {
  fixedBytesOf,
  fold,
  RelativeTime,
  partsOf,
  type Range,
  rangeOf,
  type Value,
} from "../abi-value";
import { caseError, type SavedCall, type SavedStep } from "./format";

export function saveStep(step: Step, setup: ResolvedSetup): SavedStep {
  if (step.kind === "wait") return { wait: Number(step.seconds) };
  const { action, sender, drawn } = step;
  const save = ({ args, value }: Inputs): Pick<SavedCall, "args" | "value"> => ({
    args: fold<unknown>(
      action.inputs,
      args,
      (leaf, { baseType }) => {
        if (baseType === "address") return accountAt(setup, leaf as string)?.name ?? leaf;
        return typeof leaf === "boolean" ? leaf : leaf.toString();
      },
      (items) => items,
    ),
    ...(value > 0n && { value: value.toString() }),
  });
  return {
    ...{ from: sender.name, to: action.target.name, function: action.signature, ...save(step) },
    ...(drawn && { hint: { seed: drawn.seed, ...save(drawn) } }),
  };
}

class StepReader {
  constructor(
    private readonly setup: ResolvedSetup,
    private readonly start: bigint,
    private readonly file: string,
  ) {}

  call(saved: SavedCall, place: string): Call {
    const { senders, actions } = this.setup;
    const sender = senders.find(({ name }) => name === saved.from);
    if (sender === undefined) {
      const names = senders.map(({ name }) => name).join(", ");
      this.refuse(`${place}.from`, saved.from, `a sender of this set-up: ${names}`);
    }
    const title = `${saved.to}.${saved.function}`;
    const action = actions.find((each) => titleOf(each) === title);
    if (action === undefined)
      this.refuse(place, title, `a function of this set-up: ${actions.map(titleOf).join(", ")}`);
    const inputs = (
      { args, value = 0 }: Pick<SavedCall, "args" | "value">,
      at: string,
    ): Inputs => ({
      args: this.list(action.inputs, args, `${at}.args`),
      value: this.integer({ min: 0n, max: MAX_UINT256 }, value, `${at}.value`),
    });
    const { hint } = saved;
    const drawn = hint && { seed: hint.seed, ...inputs(hint, `${place}.hint`) };
    return { kind: "call", action, sender, ...inputs(saved, place), drawn };
  }

  private list(types: readonly ParamType[], saved: unknown[], place: string): Value[] {
    if (saved.length !== types.length) this.refuse(place, saved, `a list of ${types.length}`);
    return types.map((type, at) => this.value(type, saved[at], `${place}[${at}]`));
  }

  private value(type: ParamType, saved: unknown, place: string): Value {
    if (type.isArray() || type.isTuple()) {
      if (!Array.isArray(saved)) this.refuse(place, saved, "a list");
      const fixed = type.arrayLength ?? -1;
      if (fixed >= 0 && saved.length !== fixed) this.refuse(place, saved, `a list of ${fixed}`);
      return this.list(partsOf(type, saved.length)!, saved, place);
    }
    const range = rangeOf(type);
    if (range) return this.relativeTime(range, saved) ?? this.integer(range, saved, place);
    switch (type.baseType) {
      case "bool":
        return typeof saved === "boolean" ? saved : this.refuse(place, saved, "true or false");
      case "string":
        // A lone surrogate has no UTF-8.
        return typeof saved === "string" && !/\p{Cs}/u.test(saved)
          ? saved
          : this.refuse(place, saved, "text");
      case "address":
        return this.address(saved, place);
    }
    const size = fixedBytesOf(type);
    if (isHex(saved) && (size === undefined || saved.length === 2 + 2 * size))
      return saved.toLowerCase();
    return this.refuse(place, saved, `${size ?? "whole"} bytes in hex`);
  }

  private address(saved: unknown, place: string): string {
    const { senders, targets } = this.setup;
    const account = [...senders, ...targets].find(({ name }) => name === saved);
    if (account) return account.address;
    if (isHex(saved) && isAddress(saved)) return saved.toLowerCase();
    return this.refuse(place, saved, "an address, or the name of a sender or target");
  }

  private relativeTime({ min, max }: Range, saved: unknown): RelativeTime | undefined {
    if (typeof saved !== "string" || !/^start[+-]\d{1,20}$/.test(saved)) return undefined;
    const offset = BigInt(saved.slice("start".length));
    return this.start + offset >= min && this.start + offset <= max
      ? new RelativeTime(offset)
      : undefined;
  }

  private integer({ min, max }: Range, saved: unknown, place: string): bigint {
    const isExact =
      typeof saved === "string" ? /^-?\d{1,78}$/.test(saved) : Number.isSafeInteger(saved);
    const number = isExact ? BigInt(saved as string) : undefined;
    if (number !== undefined && number >= min && number <= max) return number;
    return this.refuse(place, saved, `a whole number in quotes, from ${min} to ${max}`);
  }

  private refuse(place: string, saved: unknown, expected: string): never {
    throw caseError(this.file, place, `${show(saved)} must be ${expected}.`);
  }
}

/** @param start The timestamp of the set-up's last block. */
export function restoreSteps(
  saved: readonly SavedStep[],
  setup: ResolvedSetup,
  start: bigint,
  file: string,
): Step[] {
  const reader = new StepReader(setup, start, file);
  return saved.map((step, at) =>
    "wait" in step
      ? { kind: "wait", seconds: BigInt(step.wait) }
      : reader.call(step, `steps[${at}]`),
  );
}
