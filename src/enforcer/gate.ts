import type { Rpc, RpcRequest } from "../chain/rpc";
import type { Rules } from "../chain/rules";
import type { ExecutionEnv } from "../engine/trace/execute";

/** How one kind of network is guarded. Its methods are called while the court is held. */
export interface Gate {
  /** For our own requests. */
  readonly rpc: Rpc;
  rules(): Promise<Rules>;
  /** The latest state and the coming block, unaffected by what the gate does later. */
  executionEnv(): Promise<ExecutionEnv>;
  /** Called before a registration takes effect. */
  engage(): Promise<void>;
  /** Carries out a client's request that may change the chain. */
  handle(request: RpcRequest): Promise<unknown>;
  /** Sees a receipt on its way to a client. */
  sawReceipt?(receipt: unknown): void;
}
