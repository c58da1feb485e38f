import { Mutex } from "async-mutex";

import { refuseInsideCheck } from "../registration/running-check";

/** Lets one request at a time change the chain or the registrations, in the order of asking. */
export class ChainLock {
  private readonly mutex = new Mutex();

  /** @param action What to call the work if a check asks for it, and would wait for ever. */
  async run<Result>(action: string, work: () => Promise<Result> | Result): Promise<Result> {
    refuseInsideCheck(action);
    return this.mutex.runExclusive(work);
  }
}
