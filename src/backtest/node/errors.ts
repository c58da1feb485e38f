import { CredibleError } from "../../errors";
import { printable } from "../../report/text";

export type Fault =
  /** The provider wants fewer requests. */
  | "limited"
  /** The node or the way to it is overloaded or down, and may recover. */
  | "busy"
  | "timeout"
  /** Nothing listens at the address. */
  | "unreachable"
  | "unsupported"
  /** The node understood the request and will not serve it, or its answer makes no sense. */
  | "refused";

/** A request that got no usable answer. */
export class NodeError extends CredibleError {
  constructor(
    message: string,
    readonly fault: Fault,
    /** How long the node asked us to wait, in milliseconds. */
    readonly retryAfter?: number,
  ) {
    super(message);
  }

  /** The node is well, and has said no. */
  get isRefusal(): boolean {
    return this.fault === "refused" || this.fault === "unsupported";
  }
}

/** Nothing when the node says no. One that is merely unwell still throws. */
export async function ifServed<Answer>(question: Promise<Answer>): Promise<Answer | undefined> {
  return question.catch((error: unknown) => {
    if (error instanceof NodeError && error.isRefusal) return undefined;
    throw error;
  });
}

/** Blocks that the backtest was reading have been replaced by others. */
export class ReorgError extends CredibleError {
  constructor(blockNumber: number) {
    super(`The chain was reorganized at block ${blockNumber}. Run the backtest again.`);
  }
}

// Providers agree on no codes, so their words count too.
const UNSUPPORTED =
  /method\b.*\b(not (found|supported|available|allowed|implemented|whitelisted)|does not exist)|(unsupported|unknown) (rpc )?method/i;
const TOO_WIDE =
  /\brange\b|more than \d+ (results|logs)|(response|result).*(size|too (large|big))/i;
const TIMEOUT = /time(d)?[ -]?out/i;
const LIMITED = /rate.?limit|too many requests|capacity/i;
const BUSY =
  /overloaded|try again|temporar|unavailable|bad gateway|internal server error|invalid json-rpc response|socket|ECONNRESET|other side closed/i;
const UNREACHABLE = /ECONNREFUSED|ENOTFOUND|cannot connect to the network/i;
const LIMIT_CODES: readonly unknown[] = [-32005, -32016, 429];

/** What kind of fault an error is, by its JSON-RPC code, its words and its HTTP status. */
export function faultOf(message: string, code?: unknown, status = 200): Fault {
  if (code === -32601 || UNSUPPORTED.test(message)) return "unsupported";
  if (status === 429 || LIMITED.test(message)) return "limited";
  // -32005 also stands for a query with too many results, which waiting does not cure.
  if (TOO_WIDE.test(message)) return "refused";
  if (UNREACHABLE.test(message)) return "unreachable";
  if (status === 408 || TIMEOUT.test(message)) return "timeout";
  if (LIMIT_CODES.includes(code)) return "limited";
  return status >= 500 || BUSY.test(message) ? "busy" : "refused";
}

const LONGEST_QUOTE = 300;

/** A node's words, made fit to print and store: providers echo URLs and keys in their errors. */
export function withoutSecrets(message: string, secrets: readonly string[] = []): string {
  const hidden = secrets
    .reduce((text, secret) => text.replaceAll(secret, "***"), message)
    .replace(/\b(https?|wss?):\/\/\S+/gi, "<url>")
    .replace(/(?<![\w-])(?!0x|eth_|debug_)(?=[\w-]*\d)[\w-]{20,}/g, "***");
  return printable(hidden.replace(/\s+/g, " ").trim().slice(0, LONGEST_QUOTE));
}
