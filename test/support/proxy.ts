import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";

export interface Call {
  id: number;
  method: string;
  params: any[];
}

export interface Faults {
  /** Sees each HTTP request first. Returns true when it has taken the response over. */
  request?(calls: Call[], response: http.ServerResponse, request: http.IncomingMessage): unknown;
  /** Answers one call with `{ result }` or `{ error }`, or leaves it to the node. */
  call?(call: Call, forward: (params?: any[]) => Promise<any>): unknown;
}

export interface Proxy {
  url: string;
  calls: Call[];
  count(method: RegExp): number;
}

export const STATE = /^eth_(getBalance|getCode|getStorageAt|getTransactionCount|call)$/;
export const TRACES = /^(trace|debug)_/;

export function rpcError(code: number, message: string) {
  return { error: { code, message } };
}

export function without(methods: RegExp): Faults {
  const missing = rpcError(-32601, "the method does not exist/is not available");
  return { call: ({ method }) => (methods.test(method) ? missing : undefined) };
}

export function replyWith(response: http.ServerResponse, status: number, body = "", headers = {}) {
  response.writeHead(status, headers).end(body);
  return true;
}

/** Runs `work` with a proxy on loopback that stands before a node and injects faults. */
export async function withProxy<Result>(
  nodeUrl: string,
  faults: Faults,
  work: (proxy: Proxy) => Promise<Result>,
): Promise<Result> {
  async function answer(call: Call) {
    const forward = async (params = call.params) => {
      const headers = { "content-type": "application/json" };
      const body = JSON.stringify({ ...call, params });
      return (await fetch(nodeUrl, { method: "POST", headers, body })).json();
    };
    const reply = (await faults.call?.(call, forward)) || (await forward());
    return { jsonrpc: "2.0", ...(reply as object), id: call.id };
  }

  async function serve(request: http.IncomingMessage, response: http.ServerResponse) {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    const calls: Call[] = [body].flat();
    proxy.calls.push(...calls);
    if ((await faults.request?.(calls, response, request)) === true) return;
    const replies = await Promise.all(calls.map(answer));
    // A batch may be answered in any order.
    response.end(JSON.stringify(Array.isArray(body) ? replies.reverse() : replies[0]));
  }

  const server = http.createServer((request, response) =>
    serve(request, response).catch(() => response.destroy()),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy: Proxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls: [],
    count: (method) => proxy.calls.filter((call) => method.test(call.method)).length,
  };
  try {
    return await work(proxy);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
