import type { Rpc, RpcRequest } from "../../chain/rpc";
import { messageOf } from "../../errors";
import { faultOf, NodeError, withoutSecrets } from "./errors";

export type Answer = { readonly result: unknown } | NodeError;

/** One attempt at some requests. Pacing and retries are the client's. */
export interface Transport {
  readonly largestBatch: number;
  /** Gives one answer for each request, and never rejects. */
  send(requests: readonly RpcRequest[], signal: AbortSignal): Promise<Answer[]>;
}

/** Through the provider of a Hardhat network, which has no batches and its own time-out. */
export function providerTransport(provider: Rpc): Transport {
  async function send(request: RpcRequest): Promise<Answer> {
    try {
      return { result: await provider.request(request) };
    } catch (error) {
      const message = messageOf(error);
      const { code } = Object(error) as { code?: unknown };
      return new NodeError(withoutSecrets(message), faultOf(message, code));
    }
  }
  return { largestBatch: 1, send: (requests) => Promise.all(requests.map(send)) };
}
