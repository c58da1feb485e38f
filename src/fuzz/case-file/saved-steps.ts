// Between steps and their saved form. Senders and targets go by name and times by their distance
// from the set-up, so a case holds wherever and whenever the set-up deploys.
import { isAddress, type ParamType } from "ethers";

import { isHex, MAX_UINT256 } from "../../chain/hex";
import { show } from "../../registration/fields";
import {
  fixedBytesOf,
  fold,
  leavesOf,
  partsOf,
  type Range,
  rangeOf,
  RelativeTime,
  type Value,
} from "../abi-value";
import { accountAt, namedAccounts, type ResolvedSetup } from "../setup/resolve-setup";
import { titleOf } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import { type Call, callsOf, type Inputs, type Step } from "../step";
import { caseError, type SavedAttackCall, type SavedCall, type SavedStep } from "./format";

/** A case is written in the lowest version that holds it, so that more releases can read it. */
export function fitsVersion1(step: Step, setup: ResolvedSetup): boolean {
  const isGiven = (address: unknown): boolean => {
    const account = accountAt(setup, address as string);
    return account === undefined || account.given !== undefined;
  };
  return callsOf(step).every(({ action: { target, inputs }, args, drawn }) => {
    const leaves = [args, drawn?.args ?? args].flatMap((each) => leavesOf(inputs, each));
    return (
      step.kind === "call" && [target.address, ...leaves.map(({ value }) => value)].every(isGiven)
    );
  });
}

export function saveStep(step: Step, setup: ResolvedSetup): SavedStep {
  if (step.kind === "wait") return { wait: Number(step.seconds) };
  if (step.kind === "call") return { from: step.sender.name, ...saveCall(step, setup) };
  return { attacker: step.sender.name, calls: step.calls.map((call) => saveCall(call, setup)) };
}

function saveCall(call: Call, setup: ResolvedSetup): SavedAttackCall {
  const { action, drawn, callback } = call;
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
    ...{ to: action.target.name, function: action.signature, ...save(call) },
    ...(drawn && { hint: { seed: drawn.seed, ...save(drawn) } }),
    ...(callback && {
      callback: { skip: callback.skip, calls: callback.calls.map((each) => saveCall(each, setup)) },
    }),
  };
}

class StepReader {
  constructor(
    private readonly setup: ResolvedSetup,
    private readonly start: bigint,
    private readonly file: string,
  ) {}

  step(saved: SavedStep, place: string): Step {
    if ("wait" in saved) return { kind: "wait", seconds: BigInt(saved.wait) };
    if ("attacker" in saved) {
      const sender = this.sender(saved.attacker, `${place}.attacker`);
      return { kind: "attack", sender, calls: this.calls(saved.calls, sender, place) };
    }
    const call = this.call(saved, this.sender(saved.from, `${place}.from`), place);
    if (call.action.forcesEther) this.refuse(place, saved.function, 'in a step with "attacker"');
    return call;
  }

  private sender(saved: string, place: string): NamedAccount {
    const { senders } = this.setup;
    const names = senders.map(({ name }) => name).join(", ");
    const sender = senders.find(({ name }) => name === saved);
    return sender ?? this.refuse(place, saved, `a sender of this set-up: ${names}`);
  }

  private calls(saved: readonly SavedAttackCall[], sender: NamedAccount, place: string): Call[] {
    return saved.map((each, at) => this.call(each, sender, `${place}.calls[${at}]`));
  }

  private call(saved: SavedAttackCall, sender: NamedAccount, place: string): Call {
    const { donations, created } = this.setup;
    const actions = created.named(saved.to)?.actions ?? this.setup.actions;
    const title = `${saved.to}.${saved.function}`;
    const action = [...actions, ...donations.actions].find((each) => titleOf(each) === title);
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
    const callback = saved.callback && {
      skip: saved.callback.skip,
      calls: this.calls(saved.callback.calls, sender, `${place}.callback`),
    };
    return { kind: "call", action, sender, ...inputs(saved, place), drawn, callback };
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
    const { setup } = this;
    const account =
      namedAccounts(setup).find(({ name }) => name === saved) ?? setup.created.named(saved);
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
  return saved.map((step, at) => reader.step(step, `steps[${at}]`));
}
