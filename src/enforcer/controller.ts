import type { Address, Hex } from "../chain/hex";
import type { Builder } from "../engine/builders";
import type { AssertionSet } from "../engine/judge";
import type { Verdict } from "../engine/verdict";
import type { Mode } from "../project/config";
import type { EveryOptions, RegisterOptions } from "../project/options";
import type { SendFields } from "./host-setup";

/** A registration as users see it. */
export interface RegistrationInfo {
  id: string;
  label: string;
  /** An address; with `every`, that word and the contracts' names. */
  adopter: string;
  /** The names of the contracts, for a registration with `every`. */
  every?: string[];
  /** The instances of those that are known so far. */
  instances?: string[];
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

/** What `hre.credible` calls, in this process or in the Hardhat node that holds the registrations. */
export interface Controller {
  register(options: RegisterOptions | EveryOptions, once: boolean): Promise<Registered>;
  remove(id: string): Promise<void>;
  list(): Promise<RegistrationInfo[]>;
  clear(): Promise<void>;
  setMode(mode: Mode): Promise<void>;
  setAnomalyLevel(target: Address, level: number): Promise<void>;
  /** Puts a stand-in for the Credible Registry on the network, and gives its address. */
  registry(at?: Address): Promise<Address>;
  setBuilder(builder: Builder): Promise<void>;
  /** Takes the fields of a transaction, or a signed one. */
  simulate(transaction: SendFields | Hex): Promise<Verdict>;
  /** Without a hash, that of the last transaction. */
  verdict(hash?: Hex): Promise<Verdict | undefined>;
  explain(verdict: Verdict): Promise<string>;
  assertionSet(): Promise<AssertionSet>;
}
