import { getAddress } from "ethers";

import { toAddress } from "../../../chain/hex";
import type { Trace } from "../../../engine/trace/trace";
import type { Effect } from "../result";
import type { Getter, Sandbox } from "../sandbox";
import { type TokenInfo, tokenInfo } from "./token-info";

/** A value before and after the batch, whether or not it changed. */
export interface Observation extends Effect {
  readonly changed: boolean;
  /** What the getter returned. Nothing where it failed, as for the owner of a burnt NFT. */
  readonly old?: readonly unknown[];
  readonly now?: readonly unknown[];
  /** Absent where no check can read the value through a call. */
  readonly getter?: Getter;
  /** Where the value is kept, if it has no getter. */
  readonly slot?: bigint;
  /** For an allowance. */
  readonly unlimited?: boolean;
  /** For an allowance that the batch draws on, and does not set. */
  readonly onlySpent?: boolean;
}

export interface Run {
  readonly sender: string;
  readonly trace: Trace;
  readonly before: Sandbox;
  readonly after: Sandbox;
}

type Subject = Pick<Observation, "kind" | "subject">;

/** Reads values on both sides of a batch, each of them once. */
export class Observer {
  private readonly seen = new Set<string>();
  private readonly tokens = new Map<string, Promise<TokenInfo>>();

  constructor(readonly run: Run) {}

  token(address: string): Promise<TokenInfo> {
    if (!this.tokens.has(address)) this.tokens.set(address, tokenInfo(address, this.run.after));
    return this.tokens.get(address) as Promise<TokenInfo>;
  }

  /** Nothing if the contract has no such getter, or if it has been read already. */
  async read(getter: Getter): Promise<Pick<Observation, "old" | "now" | "getter"> | undefined> {
    const key = getter.to + getter.abi.encodeFunctionData(getter.name, getter.args);
    if (this.seen.has(key)) return undefined;
    this.seen.add(key);
    const [old, now] = [await this.run.before.read(getter), await this.run.after.read(getter)];
    return old || now ? { old, now, getter } : undefined;
  }
}

type Values = Pick<Observation, "old" | "now" | "getter" | "slot" | "contract">;

export function amountObservation(
  subject: Subject,
  values: Values,
  show: (amount: bigint) => string,
): Observation {
  const [old, now] = [amountOf(values.old), amountOf(values.now)];
  const sides = { before: show(old), after: show(now), changed: old !== now };
  const change = { change: now - old, shownChange: `${now > old ? "+" : ""}${show(now - old)}` };
  return { ...subject, contract: values.getter?.to, ...values, ...sides, ...change };
}

export function valueObservation(subject: Subject, values: Values): Observation {
  const { old, now, getter } = values;
  const sides = { before: show(old), after: show(now), changed: String(old) !== String(now) };
  return { ...subject, contract: getter?.to, ...values, ...sides };
}

export function amountOf([amount]: readonly unknown[] = []): bigint {
  return (amount as bigint | undefined) ?? 0n;
}

function show([value]: readonly unknown[] = []): string {
  if (Array.isArray(value)) return `[${value.join(", ")}]`;
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "bigint") return String(value);
  // An address, or the word that holds one.
  const word = typeof value === "string" && value !== "0x" ? BigInt(value) : 0n;
  return word === 0n ? "none" : getAddress(toAddress(word));
}
