// Providers echo URLs and keys in their errors, and errors end up in terminals and reports.
import { unescape } from "node:querystring";

import type { Rpc } from "./rpc";

/** How a node is reached. */
export interface Endpoint {
  readonly url: string;
  readonly httpHeaders?: Readonly<Record<string, string>>;
}

/** Shorter parts of a URL, such as "v2" or "eth", are no keys, and occur in ordinary words. */
const SHORTEST_SECRET = 6;
/** The labels of a host are mostly words, but some providers put the key there. */
const SHORTEST_HOST_SECRET = 16;

/** Where errors keep text, and other errors: in Node, in JSON-RPC and in either Hardhat. */
const ERROR_FIELDS = [
  ...["message", "stack", "_stack", "formattedMessage", "data", "body"],
  ...["cause", "parent", "response", "error"],
];
const DEEPEST_CAUSE = 6;

function partsOf(text: string): string[] {
  if (!URL.canParse(text)) return [text];
  const { username, password, hostname, pathname, search } = new URL(text);
  const login = username || password ? unescape(`${username}:${password}`) : "";
  return [
    ...[username, password, Buffer.from(login).toString("base64")],
    ...hostname.split(".").filter((label) => label.length >= SHORTEST_HOST_SECRET),
    ...pathname.split("/"),
    // A parameter without a name is a value.
    ...search.split(/[?&]/).map((parameter) => parameter.slice(parameter.indexOf("=") + 1)),
  ];
}

/** Every part that may be a key, as it is written and as a server decodes it. Longest first. */
export function secretsOf({ url, httpHeaders = {} }: Endpoint): string[] {
  // Of "Bearer KEY", a provider echoes the last word.
  const headers = Object.values(httpHeaders).map((value) => value.slice(value.indexOf(" ") + 1));
  return [...partsOf(url), ...headers]
    .flatMap((part) => [part, unescape(part), unescape(part.replaceAll("+", " "))])
    .filter((part) => part.length >= SHORTEST_SECRET)
    .sort((one, other) => other.length - one.length);
}

/** In any letter case. */
export function redact(text: string, secrets: readonly string[]): string {
  if (secrets.length === 0) return text;
  const literals = secrets.map((secret) => secret.replace(/[^\w]/g, "\\$&"));
  return text.replace(new RegExp(literals.join("|"), "gi"), "***");
}

/** Changes the error in place, since callers tell errors apart by their class and their fields. */
export function redactError(error: unknown, secrets: readonly string[], depth = 0): void {
  if (typeof error !== "object" || error === null || depth > DEEPEST_CAUSE) return;
  for (const field of ERROR_FIELDS) {
    const found: unknown = Reflect.get(error, field);
    if (typeof found !== "string") redactError(found, secrets, depth + 1);
    // Revert data must stay as it is.
    else if (!/^0x[0-9a-f]*$/i.test(found)) {
      const value = redact(found, secrets);
      if (value !== found) Reflect.defineProperty(error, field, { value, configurable: true });
    }
  }
}

/** Runs `work`, whose error then holds no key of the endpoint. That is looked up only after an error. */
export async function withRedaction<Result>(
  endpoint: () => Promise<Endpoint | undefined>,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    // If the URL itself cannot be had, nothing was sent to it.
    const found = await endpoint().catch(() => undefined);
    if (found) redactError(error, secretsOf(found));
    throw error;
  }
}

/** The same node, whose errors hold no key. */
export function redactingRpc(rpc: Rpc, endpoint: () => Promise<Endpoint | undefined>): Rpc {
  return { request: (request) => withRedaction(endpoint, () => rpc.request(request)) };
}
