export interface RpcRequest {
  readonly method: string;
  readonly params?: readonly unknown[] | object;
}

/** The part of EIP-1193 that we use. */
export interface Rpc {
  request(request: RpcRequest): Promise<unknown>;
}

/** Sends a request whose result has a shape that the JSON-RPC specification fixes. */
export function ask<Result>(rpc: Rpc, method: string, ...params: unknown[]): Promise<Result> {
  return rpc.request({ method, params }) as Promise<Result>;
}
