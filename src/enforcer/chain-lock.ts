import { refuseInsideCheck } from "../registration/running-check";

/** Lets one request at a time change the chain or the registrations, in the order of asking. */
export class ChainLock {
  private last: Promise<unknown> = Promise.resolve();

  /** @param action What to call the work if a check asks for it, and would wait for ever. */
  async run<Result>(action: string, work: () => Promise<Result> | Result): Promise<Result> {
    refuseInsideCheck(action);
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result;
  }
}
