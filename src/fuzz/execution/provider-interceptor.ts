import { CredibleError } from "../../errors";
import type { Connection } from "../../project/context";
import { asideFromCheck, refuseInsideCheck } from "../../registration/running-check";

/** Their answers are the same in every state. Any other read is taken to depend on it. */
const STATELESS = /^(eth_(chainId$|accounts$|sign$|signTypedData)|personal_sign$|net_|web3_)/;

/** How the reads of a hint or a check are answered with a sequence's state. */
export interface View {
  /** Answers an `eth_call` from memory, if it can. */
  call(params: readonly unknown[]): Promise<unknown>;
  /** Writes the sequence into the network, which can then answer anything. */
  show(): Promise<void>;
}

/**
 * Intercepts the requests that hints, checks and other code make during a search. Writing a sequence's
 * state into the network costs about as much as a real send, so it is put off until a read needs it.
 */
export class ProviderInterceptor {
  /** The first request that may have changed the network. */
  change?: string;
  private serve?: (method: string, params: readonly unknown[]) => Promise<unknown>;

  constructor(private readonly connection: Connection) {
    connection.intercept((method, isRead, params = []) => {
      if (!isRead) return this.noteChange(method);
      return STATELESS.test(method) ? undefined : this.serve?.(method, params);
    });
  }

  /** Runs `work`, all of whose reads see `view`. */
  async during<Result>(view: View, work: () => Promise<Result>): Promise<Result> {
    let showing: Promise<void> | undefined;
    const show = (): Promise<void> => (showing ??= asideFromCheck(() => view.show()));
    const served: Promise<unknown>[] = [];
    this.serve = (method, params) => {
      const tryMemory = method === "eth_call" && showing === undefined;
      served.push(tryMemory ? view.call(params).then((answer) => answer ?? show()) : show());
      return served.at(-1)!;
    };
    try {
      // A node can also be read through a provider that we never see.
      if (!this.connection.isLocal) await show();
      return await work();
    } finally {
      this.serve = undefined;
      // A failure to answer a read ends the search, even if the hint or check has caught it.
      await Promise.allSettled(served);
      await Promise.all(served);
    }
  }

  /** Sequences read the set-up's state from the network, so none can be trusted after a change. */
  requireUnchanged(): void {
    if (this.change === undefined) return;
    throw new CredibleError(
      `Something called ${this.change} while the fuzzer ran, which needs the network to itself. ` +
        "Await every transaction in the set-up, and the search before anything else.",
    );
  }

  leave(): void {
    this.connection.intercept();
  }

  private async noteChange(method: string): Promise<void> {
    refuseInsideCheck(method);
    this.change ??= method;
  }
}
