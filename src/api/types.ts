import type { BatchBuilder, BatchOptions } from "../batch/builder/builder";
import type { RegistrationInfo } from "../enforcer/controller";
import type { Builder } from "../engine/builders";
import type { Verdict } from "../engine/verdict";
import type { Mode } from "../project/config";
import type { AccountLike, AddressLike, EveryOptions, RegisterOptions } from "../project/options";
import type { BacktestApi, LiveOptions } from "./backtest";
import type { FuzzApi } from "./fuzz";
import type { QueryApi } from "./query";

export type { BatchExport, ExportOptions } from "../batch/formats/export";
export type { ExportFormat } from "../batch/formats";
export type { SimulationOptions as BatchSimulationOptions } from "../batch/builder/types";
export type { CallTree as BatchCallTree } from "../batch/decoding/call-tree";
export type {
  BatchSimulation,
  Effect as BatchEffect,
  StepOutcome,
} from "../batch/simulation/result";
export type * from "./backtest";
export type * from "./fuzz";
export type * from "./query";
export type { BatchBuilder, BatchOptions, Builder, RegistrationInfo };
export type { Verdict, VerdictRun, VerdictStatus } from "../engine/verdict";
export type { CredibleConfig, CredibleUserConfig, Mode, Target } from "../project/config";
export type * from "../project/options";

export interface Registration extends RegistrationInfo {
  /** Takes it out of force, and forgets its store and flow windows. */
  remove(): Promise<void>;
}

/** The last is a `BigNumber` of ethers 5. */
type Quantity = bigint | number | string | { toBigInt(): bigint };

/** A transaction as ethers' `populateTransaction`, viem or JSON-RPC write it. */
export interface SimulatedTransaction {
  /** By default the network's first account. Any address will do: nothing is signed. */
  from?: AccountLike | null;
  /** viem's name for `from`. */
  account?: AccountLike | null;
  to?: AccountLike | null;
  data?: string | null;
  value?: Quantity | null;
  nonce?: Quantity | null;
  gasLimit?: Quantity | null;
  gas?: Quantity | null;
  gasPrice?: Quantity | null;
  maxFeePerGas?: Quantity | null;
  maxPriorityFeePerGas?: Quantity | null;
  accessList?: unknown;
  authorizationList?: unknown;
  /** In place of `to` and `data`, the fields of viem's `writeContract` or `deployContract`. */
  abi?: readonly unknown[];
  address?: AddressLike;
  functionName?: string;
  bytecode?: string;
  args?: readonly unknown[];
  dataSuffix?: string;
}

/** A transaction's hash, or a response or receipt that carries it. */
export type TransactionLike =
  string | { readonly hash: string } | { readonly transactionHash: string };

/** `hre.credible`: the assertions that guard the current network. */
export interface Credible extends BacktestApi, FuzzApi, QueryApi {
  /** From now on, judges every transaction against the assertion. */
  register(options: RegisterOptions | EveryOptions): Promise<Registration>;
  /** For the next transaction only. That send fails if no function of the assertion ran. */
  once(options: RegisterOptions): Promise<Registration>;
  /**
   * Registers the bytes that Phylax's State Oracle has active for an adopter in the next block.
   * `notChecked` has the ids of those whose code is not on chain.
   */
  registerLive(
    options: LiveOptions,
  ): Promise<{ registrations: Registration[]; notChecked: string[] }>;
  list(): Promise<Registration[]>;
  /** Removes every registration, the config's too. */
  clear(): Promise<void>;
  setMode(mode: Mode): Promise<void>;
  /**
   * Stands in for Phylax's anomaly model: from now on transactions reach this level for `target`,
   * from 1 (the strictest) to 10. Zero, the default, is no anomaly.
   */
  setAnomalyLevel(target: AddressLike, level: number): Promise<void>;
  /**
   * Puts a stand-in for Phylax's Credible Registry on a development network, and gives its address.
   * On a fork, `at` replaces the real one. From then on each violation is also tried under another builder.
   */
  registry(options?: { at?: AddressLike }): Promise<string>;
  /** Chooses who builds the coming blocks. Only "credible", the default, stops a violation. */
  setBuilder(builder: Builder): Promise<void>;
  /** Judges a transaction, or a signed one, as if it were the next. Nothing is sent. */
  simulate(transaction: SimulatedTransaction | string): Promise<Verdict>;
  /** Nothing for a transaction that waits, was sent with nothing registered, or is too old. */
  verdict(transaction: TransactionLike): Promise<Verdict | undefined>;
  lastVerdict(): Promise<Verdict | undefined>;
  /** The whole account of a verdict; by default, of the last. `color` is for a terminal that has it. */
  explain(subject?: Verdict | TransactionLike, options?: { color?: boolean }): Promise<string>;
  /** Calls the listener with the verdict of each send. Returns the function that stops that. */
  on(event: "verdict", listener: (verdict: Verdict) => unknown): () => void;
  off(event: "verdict", listener: (verdict: Verdict) => unknown): void;
  /** Starts a Safe or DAO batch with on-chain checks. */
  batch(options?: BatchOptions): BatchBuilder;
}
