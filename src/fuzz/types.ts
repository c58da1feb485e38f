/* eslint-disable @typescript-eslint/no-explicit-any -- only the user's code knows its client's types */
import type { Verdict, VerdictRun } from "../engine/verdict";
import type { AccountLike } from "../project/options";

/** An ethers or viem contract, or `{ address, abi }`. */
export type FuzzTarget =
  | { getAddress(): Promise<string>; readonly interface: object }
  | { readonly address: string; readonly abi: readonly unknown[] };

/** A signer, a viem wallet client or an address. No key is needed. */
export type FuzzSender = AccountLike;

/** Draws that follow the seed. Both bounds are included. */
export interface FuzzRandom {
  readonly int: (min: number, max: number) => number;
  readonly bigint: (min: bigint, max: bigint) => bigint;
  readonly pick: <Item>(items: readonly Item[]) => Item;
}

/** The call that the fuzzer is about to make. */
export interface FuzzCall {
  /** As the set-up gave it, so a signer can sign. */
  readonly sender: any;
  /** The sender's address. */
  readonly from: string;
  /** The arguments that the fuzzer drew. A struct is an array of its fields. */
  readonly args: any[];
  readonly value: bigint;
  /** Of the block that the call will be in. */
  readonly timestamp: bigint;
  readonly random: FuzzRandom;
}

/** Guides the calls of one function. What a hint reads from the chain is the state that the call will meet. */
export interface FuzzHint {
  /** How often it is called, where others have 1. Zero leaves it out. */
  weight?: number;
  /** The call is made only if this gives true. */
  precondition?: (call: FuzzCall) => boolean | Promise<boolean>;
  /** Replaces the arguments. */
  args?: (call: FuzzCall) => readonly unknown[] | Promise<readonly unknown[]>;
  /** Replaces the wei that go with the call. */
  value?: (call: FuzzCall) => bigint | number | Promise<bigint | number>;
}

/** What a set-up module returns. The keys of an object become the names in reports. */
export interface FuzzSetup {
  /** Default: the adopters. */
  targets?: readonly FuzzTarget[] | Readonly<Record<string, FuzzTarget>>;
  /** Default: the first three signers. */
  senders?: readonly FuzzSender[] | Readonly<Record<string, FuzzSender>>;
  /** By `name`, `name(types)`, or either after a target's name and a dot. */
  hints?: Readonly<Record<string, FuzzHint>>;
}

export interface FuzzProgress {
  phase: "searching" | "shrinking";
  runs: number;
  transactions: number;
  seconds: number;
  /** How much of the runs, or of the time, is used: from 0 to 1. */
  done: number;
}

export interface FuzzOptions {
  /**
   * The path of a set-up module from the project's root, or its function; what they do to the chain
   * is undone afterwards. Or what such a function returned.
   */
  setup:
    | string
    | FuzzSetup
    | ((hre: any) => FuzzSetup | object | void | Promise<FuzzSetup | object | void>);
  /** How many sequences to try. Default: 200, or no limit when `time` is given. */
  runs?: number;
  /** The most calls in a sequence. Default: 25. */
  depth?: number;
  /** From 0 to 2^32 - 1. Default: a random one. */
  seed?: number;
  /** Seconds after which the search stops. */
  time?: number;
  /** The gas limit of each call. Default: 5,000,000. */
  txGas?: number;
  /** The file to save a violation in, or false for none. Default: a new one in `fuzz-cases`. */
  out?: string | false;
  /** A saved case, to run in place of a search. */
  replay?: string;
  /** False leaves out the attacker contract, donations and calls to created contracts. */
  attackers?: boolean;
  /** Goes on after a violation, and reports each distinct one. */
  keepGoing?: boolean;
  /** A folder that keeps the sequences which reached something new, for later searches. */
  corpus?: string;
  /** The file to write the targets' line coverage to, as lcov. */
  coverage?: string;
  /** How many processes search at once. More than one needs `setup` as a path. Default: 1. */
  workers?: number;
  /** Who builds the sequences' blocks. Default: the builder that the set-up has left. */
  builder?: "credible" | "other";
  /** Ends the search, or the shrinking, early. */
  signal?: AbortSignal;
  onProgress?: (progress: FuzzProgress) => void;
}

export interface FuzzedFunction {
  target: string;
  /** Such as `borrow(uint256)`. */
  signature: string;
  /** Calls that did not revert. */
  accepted: number;
  reverted: number;
  /** Calls that a precondition held back. */
  skipped: number;
}

export interface FuzzedAssertion {
  label: string;
  fn: string;
  adopter: string;
  runs: number;
  highestGas: bigint;
  gasLimit: bigint;
}

export interface FuzzViolation {
  /** The transactions and waits in words. The last one violates. */
  steps: string[];
  /** The failed run of the verdict that this violation is about. */
  run: VerdictRun;
  verdict: Verdict;
  explanation: string;
  /** The absolute path of the saved case. */
  caseFile?: string;
  /** The source of a mocha test that makes the same calls. */
  test: string;
}

/** A source file of the targets. View functions that no transaction entered do not count. */
export interface FuzzedFile {
  /** From the project's root, or a package's name and a path. */
  file: string;
  /** How many of its lines have code. */
  lines: number;
  /** The numbers of those that never ran. */
  unreached: number[];
}

export interface FuzzResult {
  status: "passed" | "violated" | "interrupted";
  seed: number;
  runs: number;
  /** Judged in the search; shrinking does not count. */
  transactions: number;
  /** How long the search took. */
  seconds: number;
  functions: FuzzedFunction[];
  assertions: FuzzedAssertion[];
  warnings: string[];
  /** The first of `violations`. */
  violation?: FuzzViolation;
  /** More than one only with `keepGoing`. */
  violations: FuzzViolation[];
  /** Empty for a replay. */
  coverage: FuzzedFile[];
  /** All of the above, as the command prints it. */
  report: string;
}
