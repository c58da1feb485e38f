import { unescape } from "node:querystring";

import { secretsOf } from "../../chain/redaction";
import type { RpcRequest } from "../../chain/rpc";
import { messageOf } from "../../errors";
import { isRecord } from "../../registration/fields";
import { faultOf, NodeError, withoutSecrets } from "./errors";
import type { Answer, Transport } from "./transport";

const LARGEST_BATCH = 20;

/** The header holds either seconds or a date. */
function retryAfterOf({ headers }: Response): number | undefined {
  const header = headers.get("retry-after") ?? "";
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return wait > 0 ? wait : undefined;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** JSON-RPC over HTTP. No part of the URL appears in an error. */
export function httpTransport(rpcUrl: string, timeoutSeconds: number): Transport {
  const url = new URL(rpcUrl);
  const secrets = secretsOf({ url: rpcUrl });
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (url.username || url.password) {
    const credentials = Buffer.from(unescape(`${url.username}:${url.password}`));
    headers.authorization = `Basic ${credentials.toString("base64")}`;
    url.username = url.password = "";
  }

  function answerOf(reply: unknown, response: Response): Answer {
    const { error, result }: Record<string, unknown> = isRecord(reply) ? reply : {};
    if (!error && result !== undefined) return { result };
    const { status } = response;
    if (!error && response.ok) return new NodeError("its answer is not JSON-RPC", "busy");
    const { message, code } = isRecord(error) ? error : { message: error, code: undefined };
    const text = typeof message === "string" ? message : `HTTP ${status}`;
    const fault = faultOf(text, code, status);
    return new NodeError(withoutSecrets(text, secrets), fault, retryAfterOf(response));
  }

  async function post(requests: readonly RpcRequest[], signal: AbortSignal): Promise<Answer[]> {
    const calls = requests.map((request, id) => ({ jsonrpc: "2.0", id, ...request }));
    const body = JSON.stringify(calls.length === 1 ? calls[0] : calls);
    const response = await fetch(url, { method: "POST", headers, body, signal });
    const replies = parsed(await response.text());
    if (Array.isArray(replies)) {
      const byId = new Map(replies.filter(isRecord).map((reply) => [reply.id, reply]));
      return calls.map(({ id }) => answerOf(byId.get(id), response));
    }
    // One reply to a whole batch can only be an error.
    const reply = calls.length > 1 && isRecord(replies) ? { error: replies.error } : replies;
    return calls.map(() => answerOf(reply, response));
  }

  function failureOf(error: unknown): NodeError {
    const cause = (error as Error).cause ?? error;
    const text = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
    const fault = faultOf(text) === "unreachable" ? "unreachable" : "busy";
    return new NodeError(`the connection failed (${withoutSecrets(text, secrets)})`, fault);
  }

  return {
    largestBatch: LARGEST_BATCH,
    async send(requests, signal) {
      const attempt = new AbortController();
      const abort = (): void => attempt.abort();
      const timer = setTimeout(abort, timeoutSeconds * 1000);
      signal.addEventListener("abort", abort);
      try {
        return await post(requests, attempt.signal);
      } catch (error) {
        const failure = attempt.signal.aborted
          ? new NodeError(`it did not answer within ${timeoutSeconds} s`, "timeout")
          : failureOf(error);
        return requests.map(() => failure);
      } finally {
        clearTimeout(timer);
        signal.removeEventListener("abort", abort);
      }
    },
  };
}
