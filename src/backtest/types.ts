import type { Hardfork } from "../chain/rules";
import type { VerdictRun } from "../engine/verdict";
import type { AddressLike, RegisterOptions } from "../project/options";

/** Whose assertions to look up in Phylax's State Oracle. */
export interface LiveOptions {
  adopter: AddressLike;
  /** Default: production's oracle on Ethereum or Linea, also on a fork of them. */
  oracle?: AddressLike;
  /** Where the search for the oracle's events begins. Default: 0. */
  fromBlock?: number | bigint;
}

export const REPORT_FORMAT = "hardhat-credible/backtest";
export const REPORT_VERSION = 1;

/** In the order in which they are tried. */
export const DISCOVERY_METHODS = [
  "trace_filter",
  "debug_traceBlockByNumber",
  "debug_traceTransaction",
  "replay",
] as const;
export type DiscoveryMethod = (typeof DISCOVERY_METHODS)[number];

export const RESULTS = [
  "success",
  "skipped",
  "assertionFailed",
  "replayFailure",
  "unknownError",
] as const;
export type BacktestResult = (typeof RESULTS)[number];

/** Which history to replay, and how to treat the node. Give one of the three forms of range. */
export interface BacktestSettings {
  fromBlock?: number | bigint;
  toBlock?: number | bigint | "latest";
  /** With `blockRange`: that many blocks, of which this is the last. */
  endBlock?: number | bigint | "latest";
  blockRange?: number | bigint;
  /** The hash of a single transaction. */
  tx?: string;
  /** A credible.toml, from the project's root, whose assertions are replayed. */
  manifest?: string;
  /** Judges each block by the assertions that Phylax's State Oracle had active in it. */
  live?: LiveOptions;
  /** Default: the current network. */
  rpcUrl?: string;
  /** "2/4" is the second quarter of the range. */
  shard?: string;
  /** The rules of every block, in place of the chain's schedule. */
  hardfork?: Hardfork;
  /** Only this method. Default: the best that the node has. */
  discovery?: DiscoveryMethod;
  /** Requests in flight. Default: 8. */
  concurrency?: number;
  /** Calls a second. Default: no limit. */
  rate?: number;
  /** Seconds to wait for an answer from `rpcUrl`. Default: 60. */
  timeout?: number;
  /** How often a request is sent again. Default: 10. */
  retries?: number;
  /** A folder, or false for none. Default: credible-backtest in Hardhat's cache folder. */
  cache?: string | false;
  /** Stops the backtest, which then rejects with the results so far. */
  signal?: AbortSignal;
}

/** One assertion as `register` takes it, a list of them, or none for those of the config. */
export type BacktestOptions = BacktestSettings &
  (RegisterOptions | { assertions?: readonly RegisterOptions[] });

export interface BacktestRun extends Omit<VerdictRun, "gasUsed" | "gasLimit"> {
  gasUsed: number;
  gasLimit: number;
}

export interface BacktestTransaction {
  hash: string;
  blockNumber: number;
  /** Its position in the block. */
  index: number;
  result: BacktestResult;
  runs: BacktestRun[];
  /** Of a violation or an unknown error. */
  reason?: string;
  /** Of a violation: true when every run that failed did so for lack of gas. */
  outOfGas?: boolean;
  /** Of a violation: its whole account, with the calls. */
  explanation?: string;
}

export type BacktestSummary = Record<"total" | BacktestResult, number>;

/** What `--json` writes. */
export interface BacktestReport {
  format: typeof REPORT_FORMAT;
  version: typeof REPORT_VERSION;
  chainId: number;
  fromBlock: number;
  toBlock: number;
  /** Which part this is, and of what range. */
  shard?: { index: number; count: number; fromBlock: number; toBlock: number };
  assertions: { id: string; label: string; adopter: string; gasLimit: number }[];
  strict: boolean;
  /** The methods that found the transactions; none for a single one. */
  discovery: DiscoveryMethod[];
  complete: boolean;
  /** Why the backtest is not complete. */
  stopReason?: string;
  warnings: string[];
  summary: BacktestSummary;
  /** Those that involve an adopter, in the chain's order. */
  transactions: BacktestTransaction[];
}

/** A report but for its transactions, which a long run keeps on disk. */
export type ReportHead = Omit<BacktestReport, "transactions">;
