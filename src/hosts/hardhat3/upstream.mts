import type {
  FailedJsonRpcResponse,
  JsonRpcRequest,
  JsonRpcResponse,
} from "hardhat/types/providers";

import type { Rpc, RpcRequest } from "../../chain/rpc.js";
import { paramsOf } from "../../enforcer/classify-methods.js";

/** The rest of the hook chain, for one request. Hardhat lets it be called only once. */
export type Next = (request: JsonRpcRequest) => Promise<JsonRpcResponse>;

/** Its parameter is a function, which no client of a node can send. */
const PASS_ON = "credible_passOn";

/** Carries a node's refusal through the enforcer, to be handed back as the response that it was. */
export class FailedResponse extends Error {
  constructor(readonly response: FailedJsonRpcResponse) {
    super(response.error.message);
  }
}

/**
 * The network beneath our hook. A client's request goes on by the `next` that it came with. The
 * enforcer's own have none, so they enter the provider in an envelope that only our hook opens.
 */
export class Upstream implements Rpc {
  private readonly routes = new WeakMap<RpcRequest, () => Promise<JsonRpcResponse>>();

  constructor(private readonly provider: Rpc) {}

  static ownRequestIn(request: JsonRpcRequest): JsonRpcRequest | undefined {
    const [open] = request.method === PASS_ON ? paramsOf(request) : [];
    if (typeof open !== "function") return undefined;
    const { method, params = [] } = (open as () => RpcRequest)();
    return { ...request, method, params };
  }

  /** Gives a client's request in the form to hand to the enforcer. */
  route(request: JsonRpcRequest, next: Next): RpcRequest {
    this.routes.set(request, () => next(request));
    return request;
  }

  async request(request: RpcRequest): Promise<unknown> {
    const route = this.routes.get(request);
    if (route === undefined)
      return this.provider.request({ method: PASS_ON, params: [() => request] });
    this.routes.delete(request);
    const response = await route();
    if ("error" in response && response.error !== undefined) throw new FailedResponse(response);
    return "result" in response ? response.result : undefined;
  }
}
