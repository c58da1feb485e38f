import { ProviderWrapper } from "hardhat/plugins";
import type {
  EIP1193Provider,
  EthereumProvider,
  JsonRpcRequest,
  JsonRpcResponse,
  RequestArguments,
} from "hardhat/types";

import type { Rpc } from "../../chain/rpc";
import type { Enforcer } from "../../enforcer/enforcer";
import { isSend } from "../../enforcer/classify-methods";
import { pointAtSender } from "../sender-stack";

/**
 * Hardhat hides our wrapper deep inside the provider, so we reach it by a request. Its parameter is
 * a function, which no client of a node can send.
 */
const FIND = "credible_findEnforcer";

export async function findEnforcer(provider: Rpc): Promise<Enforcer | undefined> {
  let found: Enforcer | undefined;
  try {
    await provider.request({ method: FIND, params: [(enforcer: Enforcer) => (found = enforcer)] });
  } catch {
    // A provider that cannot even start has an error that the user needs to see.
    await provider.request({ method: "eth_chainId" });
  }
  return found;
}

async function send(enforcer: Enforcer, request: RequestArguments): Promise<unknown> {
  try {
    return await enforcer.request(request);
  } catch (error) {
    pointAtSender(error);
    throw error;
  }
}

/** Puts an enforcer in front of a provider; or nothing, if `open` finds that it has one already. */
export class EnforcingProvider extends ProviderWrapper implements EthereumProvider {
  private opening?: Promise<Enforcer | undefined>;
  private enforcer?: Enforcer;

  constructor(
    provider: EIP1193Provider,
    private readonly open: () => Promise<Enforcer | undefined>,
  ) {
    super(provider);
  }

  request(request: RequestArguments): Promise<unknown> {
    if (this.enforcer) return this.pass(this.enforcer, request);
    return (this.opening ??= this.open()).then((enforcer) => {
      this.enforcer = enforcer;
      return enforcer ? this.pass(enforcer, request) : this._wrappedProvider.request(request);
    });
  }

  send(method: string, params?: unknown[]): Promise<unknown> {
    return this.request({ method, params });
  }

  sendAsync(
    { id, method, params }: JsonRpcRequest,
    callback: (error: unknown, response: JsonRpcResponse) => void,
  ): void {
    const head = { jsonrpc: "2.0", id };
    this.request({ method, params }).then(
      (result) => callback(null, { ...head, result }),
      (error: Error & { code?: number; data?: unknown }) => {
        const { code, message, data } = error;
        if (code === undefined) callback(error, undefined as never);
        else callback(null, { ...head, error: { code, message, data } });
      },
    );
  }

  private pass(enforcer: Enforcer, request: RequestArguments): Promise<unknown> {
    if (isSend(request.method)) return send(enforcer, request);
    const [receive] =
      request.method === FIND && Array.isArray(request.params) ? (request.params as unknown[]) : [];
    if (typeof receive !== "function") return enforcer.request(request);
    (receive as (enforcer: Enforcer) => void)(enforcer);
    return Promise.resolve(true);
  }
}

/**
 * Puts an enforcer into a provider that others hold already, by replacing its three ways of sending.
 * @param open Is given the provider as it was.
 */
export function intercept(
  provider: EthereumProvider,
  open: (original: Rpc) => Promise<Enforcer | undefined>,
): void {
  const request = provider.request.bind(provider);
  const original = Object.create(provider, { request: { value: request } }) as EIP1193Provider;
  const enforcing = new EnforcingProvider(original, () => open(original));
  // A provider that refuses this keeps no enforcer, so that `register` fails on it.
  for (const method of ["request", "send", "sendAsync"] as const)
    Reflect.set(provider, method, enforcing[method].bind(enforcing));
}
