import type { Address, Hex } from "../chain/hex";
import type { AssertionSet } from "../engine/judge";
import type { Verdict } from "../engine/verdict";
import type { Mode } from "../project/config";
import type { RegisterOptions } from "../project/options";
import type { SendFields } from "./network";

/** A registration as users see it. */
export interface RegistrationInfo {
  id: string;
  label: string;
  adopter: string;
  /** The assertion contract's name. */
  assertion: string;
  /** Each function in force, with a trigger of it in words. */
  triggers: { fn: string; trigger: string }[];
  gasLimit: bigint;
  /** Whether it waits for the next transaction only. */
  once: boolean;
}

export interface Registered {
  readonly info: RegistrationInfo;
  readonly warnings: readonly string[];
}

/** Whoever holds a network's registrations: this process, or the Hardhat node that it talks to. */
export interface Guard {
  register(options: RegisterOptions, once: boolean): Promise<Registered>;
  remove(id: string): Promise<void>;
  list(): Promise<RegistrationInfo[]>;
  clear(): Promise<void>;
  setMode(mode: Mode): Promise<void>;
  setAnomalyLevel(target: Address, level: number): Promise<void>;
  /** Takes the fields of a transaction, or a signed one. */
  simulate(transaction: SendFields | Hex): Promise<Verdict>;
  /** Without a hash, that of the last transaction. */
  verdict(hash?: Hex): Promise<Verdict | undefined>;
  explain(verdict: Verdict): Promise<string>;
  assertionSet(): Promise<AssertionSet>;
}
