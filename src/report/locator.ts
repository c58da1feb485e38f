import type { Step } from "../engine/evm/execution";
import type { Span } from "./source-map";

export interface Located {
  /** Where the run failed. */
  readonly span?: Span;
  /** When that is in credible-std: where the assertion's own code called it. */
  readonly caller?: Span;
}

interface Moment {
  readonly span: Span;
  readonly stack: readonly bigint[];
  readonly latestOwn?: Span;
}

const PUSHES_OF_TAGS = [0x60, 0x61, 0x62];
const JUMPI = 0x57;
const JUMPDEST = 0x5b;

/** The protections are assertions in their own right. */
function isLibrary({ file }: Span): boolean {
  return /(^|\/)credible-std\/(?!protection\/)/.test(file.name);
}

function contains(outer: Span, inner: Span): boolean {
  const end = ({ start, length }: Span): number => start + length;
  return outer.file === inner.file && outer.start <= inner.start && end(inner) <= end(outer);
}

/**
 * Finds the statement at which a run failed. The optimizer merges equal code, so the REVERT itself
 * is often put down to another `require`. A branch is not merged, so the last one is our anchor:
 * the answer is the first revert after it, or else its condition.
 */
export class Locator {
  private latest?: Moment;
  private decision?: Moment;
  private reverting?: Moment;
  /** Whether the last branch led into the body of another `if`. */
  private merged = false;
  private previous?: Span;
  private latestOwn?: Span;
  /** By place in the stack and return address: the call in the assertion's own code that pushed it. */
  private readonly callSites = new Map<string, Span>();

  constructor(private readonly spans: ReadonlyMap<number, Span>) {}

  see({ pc, stack, opcode }: Step): void {
    const { previous } = this;
    const span = (this.previous = this.spans.get(pc));
    if (previous && PUSHES_OF_TAGS.includes(previous.opcode) && !isLibrary(previous)) {
      const pushed = stack.at(-1)!;
      if (this.spans.get(Number(pushed))?.opcode === JUMPDEST)
        this.callSites.set(`${stack.length - 1} ${pushed}`, previous);
    }
    if (span?.opcode === JUMPDEST) {
      if (previous?.opcode === JUMPI && previous.isIf && span.isIf)
        this.merged = !contains(span, previous) && !contains(previous, span);
    } else if (span) {
      if (!isLibrary(span)) this.latestOwn = span;
      this.latest = { span, stack, latestOwn: this.latestOwn };
      if (span.reverts && !this.merged) this.reverting ??= this.latest;
    }
    if (opcode.code === JUMPI) this.decide(span !== undefined);
  }

  get found(): Located {
    const moment = this.reverting ?? this.decision;
    if (moment === undefined || !isLibrary(moment.span)) return { span: moment?.span };
    // The jumps into a function are merged too, but not the pushes of their return addresses.
    const site = moment.stack
      .map((word, at) => this.callSites.get(`${at} ${word}`))
      .findLast(Boolean);
    return { span: moment.span, caller: site ?? moment.latestOwn };
  }

  /** A branch without a span may be no more than the encoding of a revert's arguments. */
  private decide(hasSpan: boolean): void {
    const { reverting, latest } = this;
    if (hasSpan || (reverting && latest && !contains(reverting.span, latest.span)))
      this.reverting = undefined;
    this.decision = latest;
    this.merged = false;
  }
}
