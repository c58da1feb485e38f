import { CredibleError } from "../../errors";
import type { Connection } from "../../project/context";
import { asideFromCheck, refuseInsideCheck } from "../../registration/running-check";

/** Their answers are the same in every state. Any other read is taken to depend on it. */
const STATELESS = /^(eth_(chainId$|accounts$|sign$|signTypedData)|personal_sign$|net_|web3_)/;

/**
 * Sees every use that others make of the network during a search. Mirroring costs about as much as
 * a real send and most hints and checks never read, so it waits for their first read.
 */
export class Lookout {
  /** The first request that may have changed the network. */
  change?: string;
  private beforeRead?: () => Promise<void>;

  constructor(private readonly connection: Connection) {
    connection.intercept((method, isRead) => {
      if (!isRead) return this.noteChange(method);
      return STATELESS.test(method) ? undefined : this.beforeRead?.();
    });
  }

  /** Runs `work`, none of whose reads is answered before `show` has ended. */
  async during<Result>(show: () => Promise<void>, work: () => Promise<Result>): Promise<Result> {
    let showing: Promise<void> | undefined;
    this.beforeRead = () => (showing ??= asideFromCheck(show));
    try {
      // A node can also be read through a provider that we never see.
      if (!this.connection.isLocal) await this.beforeRead();
      return await work();
    } finally {
      this.beforeRead = undefined;
      // Its failure is ours to report, whatever the hint or check has made of it.
      await showing;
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
