// What the author of a TypeScript assertion writes and is handed. Addresses are checksummed.
import type { Result } from "ethers";

import type { AccountLike, AddressLike } from "./address-like";

type Whole = bigint | number;

/** When a check runs. `fn` is a function of the adopter: its name, signature or selector. */
export type CheckTrigger =
  | "call"
  | "storageChange"
  | "balanceChange"
  | "txEnd"
  | { type: "call"; fn?: string }
  /** One run for each such call, where the others give one for the transaction. */
  | { type: "fnCall"; fn: string }
  | { type: "storageChange"; slot?: Whole | string }
  | { type: "balanceChange" | "txEnd" }
  | { type: "erc20Change"; token: AddressLike }
  | { type: "outflow" | "inflow"; token: AddressLike; thresholdBps: Whole; windowDuration: Whole }
  /** The target is the adopter unless given. */
  | { type: "anomaly"; target?: AddressLike; sensitivity: number };

/* eslint-disable @typescript-eslint/no-explicit-any -- untyped contracts give `any` in ethers too */
type Reader<Contract, Method> = Method extends keyof Contract
  ? Contract[Method] extends { staticCall: infer Call }
    ? Call
    : unknown
  : Contract extends { read: infer Reads }
    ? Method extends keyof Reads
      ? Reads[Method]
      : unknown
    : unknown;

/** What a TypeChain or viem contract says that its function returns. */
export type ReadResult<Contract, Method> =
  Reader<Contract, Method> extends (...args: any[]) => Promise<infer Value> ? Value : any;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** The chain at one moment of the transaction. */
export interface Snapshot {
  balance(address: AccountLike): Promise<bigint>;
  storage(address: AccountLike, slot: Whole | string): Promise<bigint>;
  code(address: AccountLike): Promise<string>;
  /**
   * Calls a view function. `method` is a name, a signature, or a whole fragment such as
   * "function owner() view returns (address)".
   */
  read<Contract extends AddressLike, Method extends string>(
    contract: Contract,
    method: Method,
    ...args: unknown[]
  ): Promise<ReadResult<Contract, Method>>;
}

export interface CheckBlock {
  readonly number: bigint;
  readonly timestamp: bigint;
}

/** A successful call. Where no known ABI fits it, `name` is absent and `args` is empty. */
export interface PastCall {
  readonly kind: "call" | "staticcall" | "delegatecall" | "callcode";
  readonly from: string;
  /** Whose storage it ran on: for a delegatecall, the contract that delegates. */
  readonly to: string;
  readonly value: bigint;
  readonly selector: string;
  readonly data: string;
  readonly output: string;
  readonly name?: string;
  readonly signature?: string;
  /** By position and by name. */
  readonly args: Result;
  readonly result: Result;
  readonly block: CheckBlock;
}

/** A successful call of the transaction that is being judged. */
export interface CheckCall extends PastCall {
  readonly id: number;
  readonly parentId?: number;
  /** 1 for the transaction's own call. */
  readonly depth: number;
  /** Whose code ran. */
  readonly codeAddress: string;
  /** On entry, before its value moves. */
  readonly pre: Snapshot;
  readonly post: Snapshot;
}

/** Where no known ABI fits it, `name` is absent and `args` is empty. */
export interface CheckLog {
  readonly address: string;
  readonly topics: readonly string[];
  readonly data: string;
  readonly name?: string;
  readonly signature?: string;
  readonly args: Result;
}

/** The window that went over the threshold of a flow trigger. */
export interface CheckFlow {
  readonly direction: "outflow" | "inflow";
  readonly token: string;
  readonly gross: bigint;
  /** Less the flow in the other direction. */
  readonly net: bigint;
  /** The adopter's balance before the oldest flow in the window. */
  readonly openingBalance: bigint;
  readonly start: bigint;
  readonly end: bigint;
}

export interface CheckContext {
  readonly adopter: string;
  readonly pre: Snapshot;
  readonly post: Snapshot;
  readonly tx: {
    readonly from: string;
    /** Absent for a creation. */
    readonly to?: string;
    readonly value: bigint;
    readonly data: string;
    readonly nonce: bigint;
    readonly gasLimit: bigint;
    readonly gasUsed: bigint;
  };
  readonly block: CheckBlock;
  /** To any contract, in order of entry. */
  readonly calls: readonly CheckCall[];
  /** Those to the adopter. A call that a proxy passes on to its implementation is there once. */
  readonly adopterCalls: readonly CheckCall[];
  /** The `adopterCalls` of every transaction that was included since registering, oldest first. */
  readonly history: readonly PastCall[];
  /** Of any contract. */
  readonly logs: readonly CheckLog[];
  /** Under `fnCall`, the call that this run is about; under `call`, the first that matched. */
  readonly call?: CheckCall;
  readonly flow?: CheckFlow;
  /** Like `console.log`, but the line is also kept in the verdict. */
  readonly log: (...values: unknown[]) => void;
}

/** Attaches an assertion that is written in TypeScript or JavaScript to a contract. */
export interface CheckOptions {
  /** The contract to protect. For a proxy, the proxy. */
  adopter: AddressLike;
  /** Fails the transaction by throwing, or by returning false. */
  check: (context: CheckContext) => unknown;
  /** Default: any call. */
  triggers?: readonly CheckTrigger[];
  /** Its name in verdicts; by default the function's name. */
  label?: string;
  /** For an adopter that is given as an address: its artifact's name, or its ABI. */
  abi?: string | readonly unknown[];
  /** Milliseconds after which a run fails. Default: 10,000. */
  timeout?: number;
}
