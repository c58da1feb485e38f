import type { Interface } from "ethers";

import type { BlockEnv } from "../chain/block";
import type { Address, Hex } from "../chain/hex";
import type { Rules } from "../chain/rules";
import type { Step } from "./evm/execution";
import type { Builder } from "./builders";
import type { ExecutedTransaction } from "./executed-transaction";
import type { Memory } from "./memory";
import type { Cause, Trigger } from "./triggers/trigger";
import type { Trace } from "./trace/trace";

/** A trigger and the function that it runs: a selector, for a Solidity assertion. */
export interface Binding {
  readonly fn: string;
  readonly trigger: Trigger;
}

/** One execution of one assertion function, yet to happen. */
export interface RunRequest {
  readonly executed: ExecutedTransaction;
  readonly registration: Registration;
  readonly fn: string;
  readonly cause: Cause;
  /** Lets a caller that repeats a run follow it opcode by opcode. */
  readonly onStep?: (step: Step) => void;
}

export type RunOutcome = "passed" | "failed" | "out-of-gas";

export interface RunResult {
  readonly outcome: RunOutcome;
  readonly gasUsed: bigint;
  readonly reason?: string;
  readonly revertData?: Hex;
  readonly logs: readonly string[];
  readonly warnings: readonly string[];
  /** What the run put in the persistent store. */
  readonly stored?: ReadonlyMap<bigint, bigint>;
  /** Replaces the registration's `notes` if the transaction is included, whatever the outcome. */
  readonly notes?: unknown;
  /** From an assertion that can explain its own failure. */
  readonly evidence?: Evidence;
}

/** Why a run failed, beyond its reason. */
export interface Evidence {
  readonly location: { readonly file: string; readonly line: number; readonly source?: string };
  /** The terms of the failing part, each as `term = value`. */
  readonly values: readonly string[];
  /** The earlier transactions that the failure rests on, oldest first. */
  readonly earlier: readonly string[];
  readonly hint?: string;
}

/** Something that can judge a transaction, whatever language it is written in. */
export interface Assertion {
  readonly name: string;
  readonly bindings: readonly Binding[];
  /** Set when it is known in advance that a verdict can depend on all the transactions before. */
  readonly usesHistory?: boolean;
  /** The name under which a verdict shows a binding's function. */
  functionName(fn: string): string;
  run(request: RunRequest): Promise<RunResult>;
  /** Folds an included transaction into the registration's `notes`, without changing the old ones. */
  remember?(notes: unknown, trace: Trace, adopter: Address, block: BlockEnv): unknown;
}

/** An assertion attached to an adopter. */
export interface Registration {
  /** Equal for the same assertion, function and adopter. It keys the registration's memory. */
  readonly id: string;
  readonly label: string;
  readonly adopter: Address;
  /** Known when the adopter was given as a contract; it only names things in reports. */
  readonly adopterAbi?: Interface;
  readonly assertion: Assertion;
  /** Set when only this function of the assertion is in force. */
  readonly fn?: string;
  /** The assertion's bindings that are in force. */
  readonly bindings: readonly Binding[];
  /** A run that used more than this is out of gas. */
  readonly gasLimit: bigint;
  /** What a run may really spend; by default the larger of `gasLimit` and 3,000,000. */
  readonly gasAllowance?: bigint;
  /** Set when an `EveryRegistration` made it. Its id then is that one's, a slash and the adopter. */
  readonly isInstance?: boolean;
}

/** An assertion attached to every contract that has certain code, or is a proxy for such a one. */
export interface EveryRegistration {
  /** It keys the memory that holds the instances. */
  readonly id: string;
  readonly contracts: readonly {
    readonly contractName: string;
    readonly abi: readonly unknown[];
    readonly deployedBytecode: string;
  }[];
  /** What all instances share: the registration of an address that no contract has. */
  readonly template: Registration;
  matches(code: Uint8Array): boolean;
  registrationFor(instance: Address): Promise<Registration>;
}

/** The assertions in force, and what they remember. */
export interface AssertionSet {
  readonly registrations: readonly Registration[];
  readonly every?: readonly EveryRegistration[];
  readonly memory: Memory;
  readonly strict: boolean;
  readonly anomalyLevels?: ReadonlyMap<Address, number>;
  /** The rules that assertions run under, when they are not the transaction's. */
  readonly assertionRules?: Rules;
  /** Who builds the block; by default "credible". */
  readonly builder?: Builder;
  /** The stand-ins for the Credible Registry. With one, a violation is also tried under another builder. */
  readonly registries?: readonly Address[];
}
