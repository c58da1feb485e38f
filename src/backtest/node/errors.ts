import { isExecutionFailure } from "../../chain/detect-hardfork";
import { redact } from "../../chain/redaction";
import { CredibleError } from "../../errors";
import { printable } from "../../report/text";

export type Fault =
  /** The provider wants fewer requests. */
  | "limited"
  /** The node or the way to it is overloaded, behind or down, and may recover. */
  | "busy"
  | "timeout"
  /** Nothing listens at the address. */
  | "unreachable"
  | "unsupported"
  /** The node says that it no longer has that part of history. */
  | "pruned"
  /** The node understood the request and will not serve it, or its answer makes no sense. */
  | "refused"
  /** An error that we do not know. It counts as a refusal once a few retries have met it too. */
  | "unknown";

const REFUSALS: readonly Fault[] = ["unsupported", "pruned", "refused", "unknown"];

/** The remedy for `pruned`, and for no other fault. */
export const NEEDS_ARCHIVE =
  " A backtest needs an archive node, or blocks so recent that the node still has them.";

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
    return REFUSALS.includes(this.fault);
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

interface Symptoms {
  readonly words?: RegExp;
  readonly codes?: readonly unknown[];
  readonly statuses?: readonly number[];
}

/** The first row that fits decides. Providers agree on no codes, so their words count too. */
const FAULTS: readonly (readonly [Fault, Symptoms])[] = [
  [
    "unsupported",
    {
      codes: [-32601],
      words:
        /method\b.*\b(not (found|supported|available|allowed|implemented|whitelisted)|does not exist)|(unsupported|unknown) (rpc )?method/i,
    },
  ],
  [
    "limited",
    {
      statuses: [429],
      words: /rate.?limit|too many requests|capacity|(\d ?\/ ?|per )(sec|second|min|minute)\b/i,
    },
  ],
  // A cap on batches, whatever its HTTP status.
  ["refused", { codes: [31], words: /\bbatch/i }],
  ["busy", { words: /temporar|(header|block)( for hash)? not found|unknown block/i }],
  [
    "pruned",
    {
      codes: [4444],
      words:
        /missing trie node|prun(ed|ing)|archiv.*(requir|need|not (available|supported|enabled))|(requir|need|not an?|use an?).*archiv|historical state|\bstate\b.*\b(not available|unavailable)|no state available|BlockOutOfRange/i,
    },
  ],
  // Before the codes: -32005 also stands for a query with too many results, which waiting does not cure.
  [
    "refused",
    { words: /\brange\b|more than \d+ (results|logs)|(response|result).*(size|too (large|big))/i },
  ],
  ["unreachable", { words: /ECONNREFUSED|ENOTFOUND|cannot connect to the network/i }],
  ["timeout", { statuses: [408], words: /time(d)?[ -]?out/i }],
  ["limited", { codes: [-32005, -32007, -32012, -32016, 429], words: /request limit/i }],
  [
    "busy",
    {
      words:
        /overloaded|try again|unavailable|bad gateway|internal server error|invalid json-rpc response|socket|ECONNRESET|other side closed/i,
    },
  ],
  ["refused", { codes: [-32600, -32602], statuses: [401, 402, 403, 404, 405, 413] }],
];

/** What kind of fault an error is, by its JSON-RPC code, its words and its HTTP status. */
export function faultOf(message: string, code?: unknown, status = 200): Fault {
  const row = FAULTS.find(
    ([, { words, codes, statuses }]) =>
      words?.test(message) || codes?.includes(code) || statuses?.includes(status),
  );
  if (row) return row[0];
  if (isExecutionFailure(message)) return "refused";
  return status >= 500 ? "busy" : "unknown";
}

const LONGEST_QUOTE = 300;

/** A node's words, made fit to print and store. Beside the known secrets, all that looks like one goes. */
export function withoutSecrets(message: string, secrets: readonly string[] = []): string {
  const hidden = redact(message, secrets)
    .replace(/\b(https?|wss?):\/\/\S+/gi, "<url>")
    .replace(/(?<![\w-])(?!0x|eth_|debug_)(?=[\w-]*\d)[\w-]{20,}/g, "***");
  return printable(hidden.replace(/\s+/g, " ").trim().slice(0, LONGEST_QUOTE));
}
