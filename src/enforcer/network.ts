import type { Address, Hex } from "../chain/hex";
import type { Rpc, RpcRequest } from "../chain/rpc";
import type { Rules } from "../chain/rules";
import type { ExecutionEnv } from "../engine/trace/execute";
import type { Submission } from "./parse-send-request";
import type { Judged } from "./transaction-judge";

/** A send that is understood, and where it would run. */
export interface PreparedSend {
  readonly submission: Submission;
  readonly executionEnv: ExecutionEnv;
  /** What is uncertain about `executionEnv`. */
  readonly warnings: readonly string[];
  /** On a network that we run: the id of a snapshot of the chain before the send. */
  readonly snapshot?: Hex;
}

export interface Sent {
  /** Absent when a node mined the transaction as failed, and gave only its error. */
  readonly hash?: Hex;
  /** What Hardhat throws for a transaction that it mined as failed. */
  readonly failure?: Error;
}

/** A transaction that went on to the chain. */
export interface Included {
  readonly hash: Hex;
  readonly judged: Judged;
}

/**
 * What `SendPipeline` needs of a network, whether this process runs it or reaches it over HTTP.
 * Whoever calls a method that changes the chain holds the `ChainLock`.
 */
export interface Network {
  /** For our own requests. */
  readonly rpc: Rpc;
  rules(): Promise<Rules>;
  /** The latest state and the coming block, unaffected by what is sent later. */
  executionEnv(): Promise<ExecutionEnv>;
  /** Called before a registration takes effect, and before anything is judged. */
  takeControl(): Promise<void>;
  /** The accounts that recent blocks show, where looking them up costs little. */
  recentAccounts(): Promise<Iterable<Address>>;
  /** Passes on a request that needs no verdict. `active` says whether assertions are in force. */
  forward(request: RpcRequest, active: boolean): Promise<unknown>;
  /** Rejects a way of sending that we cannot read, such as a bundle. */
  refuseMethod(request: RpcRequest): Promise<never>;

  prepare(request: RpcRequest): Promise<PreparedSend>;
  /** Rejects a send whose `prepare` or judging failed. */
  refuseUnjudged(request: RpcRequest, error: unknown): Promise<never>;
  /** Warnings of what a verdict on this network does not cover. */
  caveatsOf(prepared: PreparedSend, judged: Judged): readonly string[];
  send(prepared: PreparedSend, judged: Judged): Promise<Sent>;
  /** Holds a send against its receipt: at once if it is mined, or else when a client fetches that. */
  confirm(prepared: PreparedSend, included: readonly Included[]): Promise<void>;

  /** Sees a receipt on its way to a client. */
  sawReceipt?(receipt: unknown): void;
  /** Warns if blocks were mined that the hook did not see. */
  checkForUnseenBlocks?(): Promise<void>;
}
