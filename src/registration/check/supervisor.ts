import vm from "node:vm";

import type { StateReader } from "../../chain/state";
import { CredibleError } from "../../errors";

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

  private readonly pending = new Set<Promise<unknown>>();
  private deadline = Infinity;
  private ended = false;

  constructor(private readonly timeout: number) {}

  /** Resolves to what the check returns. Rejects with what it throws, or with what it did wrong. */
  async run(check: () => unknown): Promise<unknown> {
    this.deadline = performance.now() + this.timeout;
    let timer: NodeJS.Timeout | undefined;
    const expiry = new Promise((_, reject) => {
      timer = setTimeout(() => reject(this.timedOut()), this.timeout);
    });
    try {
      const returned = await Promise.race([expiry, interruptibly(check, this.timeout)]);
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
      clearTimeout(timer);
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
    // A loop of cached reads would never let the timer fire.
    if (performance.now() > this.deadline) return Promise.reject(this.timedOut());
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

  watch(state: StateReader): StateReader {
    const note = (error: unknown): never => {
      this.fault ??= { error };
      throw error;
    };
    return {
      account: (address) => state.account(address).catch(note),
      storage: (address, slot) => state.storage(address, slot).catch(note),
    };
  }

  private timedOut(): CredibleError {
    return new CredibleError(
      `The check timed out after ${this.timeout} ms. If it needs longer, raise its timeout option.`,
    );
  }
}
