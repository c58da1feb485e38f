import vm from "node:vm";

import type { StateReader } from "../../chain/state";
import { CredibleError } from "../../errors";
import { Allowance } from "./allowance";

const caller = new vm.Script("work()");
let sandbox: vm.Context | undefined;

/** Stops `work` if it keeps the thread, which no timer could. It covers the code before the first await. */
function interruptibly(work: () => unknown, timeout: number): unknown {
  sandbox ??= vm.createContext();
  sandbox.work = work;
  try {
    return caller.runInContext(sandbox, { timeout, displayErrors: false });
  } finally {
    sandbox.work = undefined;
  }
}

function missingAwait(): never {
  throw new CredibleError(
    "The check used a read as a value before it was done. Is an await missing?",
  );
}

/** Watches over one run of a check: its time, and its reads of the chain. */
export class Supervisor {
  /** Set when the state could not be read. That is no verdict on the transaction, caught or not. */
  fault?: { readonly error: unknown };

  readonly allowance: Allowance;

  private readonly pending = new Set<Promise<unknown>>();
  private ended = false;
  /** Whether a read came too late to be made. */
  private isOverdue = false;

  constructor(private readonly timeout: number) {
    this.allowance = new Allowance(timeout);
  }

  /** Resolves to what the check returns. Rejects with what it throws, or with what it did wrong. */
  async run(check: () => unknown): Promise<unknown> {
    const expiry = this.allowance.spent.then(() => Promise.reject(this.timedOut()));
    this.allowance.start();
    try {
      const returned = await Promise.race([expiry, interruptibly(check, this.timeout)]);
      if (this.isOverdue) throw this.timedOut();
      if (this.pending.size === 0) return returned;
      throw new CredibleError(
        "The check ended while one of its reads was still going. Is an await missing? " +
          "forEach does not wait for an async function; for...of does.",
      );
    } catch (error) {
      const code = (error as { code?: unknown } | null | undefined)?.code;
      throw code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? this.timedOut() : error;
    } finally {
      this.ended = true;
      // No read may reach the chain after the judging lets go of it.
      await Promise.race([expiry, Promise.allSettled(this.pending)]).catch(() => undefined);
      this.allowance.end();
    }
  }

  /** A read that outlasts its check never settles, so that stray callbacks do not run on. */
  read<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.ended) {
      return Promise.reject(
        new CredibleError(
          "A snapshot can be read only while its check runs: the chain has moved on.",
        ),
      );
    }
    // It gets no rejection either, which the check could catch and go on.
    if ((this.isOverdue ||= this.allowance.isSpent())) return new Promise(() => undefined);
    const reading = work();
    this.pending.add(reading);
    const answer = reading.finally(() => {
      this.pending.delete(reading);
      return this.ended ? new Promise(() => undefined) : undefined;
    });
    // The check may await it later than it fails, or never.
    answer.catch(() => undefined);
    return Object.defineProperty(answer, Symbol.toPrimitive, { value: missingAwait });
  }

  /** Neither the node's delay nor its failure is held against the transaction. */
  fromNode<Value>(answer: Promise<Value>): Promise<Value> {
    this.allowance.excuse(answer);
    return answer.catch((error: unknown) => {
      this.fault ??= { error };
      throw error;
    });
  }

  watch(state: StateReader): StateReader {
    const watched = <Value>(read: () => Value | Promise<Value>): Promise<Value> =>
      this.fromNode(new Promise((resolve) => resolve(read())));
    return {
      account: (address) => watched(() => state.account(address)),
      storage: (address, slot) => watched(() => state.storage(address, slot)),
    };
  }

  private timedOut(): CredibleError {
    return new CredibleError(
      `The check timed out after ${this.timeout} ms. If it needs longer, raise its timeout option.`,
    );
  }
}
