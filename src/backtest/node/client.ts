import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

import pLimit from "p-limit";

import type { Rpc, RpcRequest } from "../../chain/rpc";
import { CredibleError } from "../../errors";
import { type Fault, NEEDS_ARCHIVE, NodeError } from "./errors";
import type { Answer, Transport } from "./transport";

export interface Pacing {
  /** Requests in flight; a batch is one. */
  readonly concurrency: number;
  /** Calls a second; each call of a batch is one. */
  readonly rate?: number;
  readonly retries: number;
}

interface Waiting {
  readonly request: RpcRequest;
  readonly resolve: (answer: Answer) => void;
}

const FIRST_DELAY = 100;
const LONGEST_DELAY = 30_000;
const LONGEST_RETRY_AFTER = 300_000;

/** These take the node long, so that a batch of them would time out. */
const HEAVY = /^(trace_|debug_|eth_getLogs|eth_getBlockReceipts|eth_getBlockByHash)/;

/** The backtest can do without these, so it does not insist on one that has never worked. */
const DISPENSABLE = /^(trace_|debug_|eth_getBlockReceipts)/;
/** For those, and for an error that we do not know. */
const FEW_RETRIES = 3;

const REMEDIES: Partial<Record<Fault, string>> = {
  busy: " Try again later, or raise --retries.",
  limited: " Lower --rate or --concurrency, or raise --retries.",
  timeout: " Raise --timeout, or lower --concurrency.",
  unreachable: " Check the URL, and that the node runs.",
  pruned: NEEDS_ARCHIVE,
};

/** A node that may be slow, limited or unwell, behind bounded concurrency, batches and retries. */
export class Client implements Rpc {
  private readonly limit: pLimit.Limit;
  private readonly closing = new AbortController();
  private readonly closed = new CredibleError("The backtest was interrupted.");
  private readonly waiting: Waiting[] = [];
  private batchSize: number;
  /** When the rate next allows a call, on the clock of `performance.now`. */
  private nextSlot = 0;
  private pausedUntil = 0;
  private readonly served = new Set<string>();
  /** By method: the last error that outlasted its retries. */
  private readonly finalErrors = new Map<string, string>();

  constructor(
    private readonly transport: Transport,
    private readonly pacing: Pacing,
  ) {
    this.limit = pLimit(pacing.concurrency);
    this.batchSize = Math.min(transport.largestBatch, Math.ceil((pacing.rate ?? Infinity) / 4));
    setMaxListeners(0, this.closing.signal);
  }

  async request(request: RpcRequest): Promise<unknown> {
    let answer = await this.firstAttempt(request);
    // A retry goes alone, since a batch may be more than the provider allows at once.
    for (let retry = 0; answer instanceof NodeError; retry++) {
      this.throwIfClosed();
      const { fault, message, retryAfter } = answer;
      if (retry >= this.retriesFor(request, answer)) {
        this.finalErrors.set(request.method, message);
        const attempts = retry > 0 ? ` in ${retry + 1} attempts` : "";
        throw new NodeError(
          `The node failed ${request.method}${attempts}: ${message.replace(/\.$/, "")}.${REMEDIES[fault] ?? ""}`,
          fault,
        );
      }
      if (retryAfter !== undefined) {
        const until = performance.now() + Math.min(retryAfter, LONGEST_RETRY_AFTER);
        this.pausedUntil = Math.max(this.pausedUntil, until);
      }
      await this.wait(Math.min(FIRST_DELAY * 2 ** retry, LONGEST_DELAY) * (1 + Math.random() / 2));
      answer = await this.sendAlone(request);
    }
    this.served.add(request.method);
    return answer.result;
  }

  /** Ends what is in flight. Every request from now on rejects. */
  close(): void {
    this.closing.abort();
  }

  throwIfClosed(): void {
    if (this.closing.signal.aborted) throw this.closed;
  }

  /** Ends early when the client is closed. */
  async wait(milliseconds: number): Promise<void> {
    if (milliseconds <= 0) return;
    await sleep(Math.ceil(milliseconds), undefined, this.closing).catch(() => {});
  }

  private retriesFor({ method }: RpcRequest, { fault, isRefusal, message }: NodeError): number {
    if (fault === "unknown") {
      const isSettled = !this.served.has(method) && this.finalErrors.get(method) === message;
      return isSettled ? 0 : Math.min(this.pacing.retries, FEW_RETRIES);
    }
    if (isRefusal || (fault === "unreachable" && this.served.size === 0)) return 0;
    const isDoubtful = fault !== "limited" && DISPENSABLE.test(method) && !this.served.has(method);
    return Math.min(this.pacing.retries, isDoubtful ? FEW_RETRIES : Infinity);
  }

  private firstAttempt(request: RpcRequest): Promise<Answer> {
    if (this.batchSize === 1 || HEAVY.test(request.method)) return this.sendAlone(request);
    return new Promise((resolve) => {
      if (this.waiting.push({ request, resolve }) === 1) setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    while (this.waiting.length > 0) void this.sendBatch(this.waiting.splice(0, this.batchSize));
  }

  private async sendBatch(batch: readonly Waiting[]): Promise<void> {
    const answers = await this.send(batch.map(({ request }) => request));
    const inDoubt = (answer: Answer): boolean =>
      batch.length > 1 && answer instanceof NodeError && answer.isRefusal;
    await Promise.all(
      batch.map(async ({ request, resolve }, at) => {
        if (!inDoubt(answers[at]!)) return resolve(answers[at]!);
        // What is refused in a batch but served alone shows that the provider limits batches.
        const answer = await this.sendAlone(request);
        if (!(answer instanceof NodeError)) {
          this.batchSize = Math.min(this.batchSize, Math.floor(batch.length / 2));
        }
        resolve(answer);
      }),
    );
  }

  private async sendAlone(request: RpcRequest): Promise<Answer> {
    return (await this.send([request]))[0]!;
  }

  private send(requests: readonly RpcRequest[]): Promise<Answer[]> {
    const { signal } = this.closing;
    return this.limit(async () => {
      await this.turnFor(requests.length);
      if (signal.aborted) return requests.map(() => new NodeError("it was closed", "unreachable"));
      return this.transport.send(requests, signal);
    });
  }

  private async turnFor(calls: number): Promise<void> {
    do {
      const start = Math.max(performance.now(), this.nextSlot, this.pausedUntil);
      this.nextSlot = start + (calls * 1000) / (this.pacing.rate ?? Infinity);
      await this.wait(start - performance.now());
    } while (performance.now() < this.pausedUntil && !this.closing.signal.aborted);
  }
}
