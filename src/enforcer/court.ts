import { Mutex } from "async-mutex";

import type { Judgement } from "../engine/judge";
import type { Registration } from "../engine/registration";
import type { Verdict } from "../engine/verdict";
import type { Mode } from "../project/config";
import { refuseInsideCheck } from "../registration/running-check";
import { History } from "./history";
import { Ledger } from "./ledger";
import type { EnforcerSetup } from "./network";

export interface CourtEvents {
  registered: [registration: Registration];
  /** A send was judged. The judgement is absent when another process made it, or none was needed. */
  verdict: [verdict: Verdict, judgement?: Judgement];
  simulated: [verdict: Verdict, judgement: Judgement];
}

export type Listener<Event extends keyof CourtEvents> = (...args: CourtEvents[Event]) => unknown;

/** What all the parts of one network's enforcer share. */
export class Court {
  readonly ledger: Ledger;
  readonly history = new History();
  mode: Mode;

  private readonly lock = new Mutex();
  private readonly listeners: { [Event in keyof CourtEvents]: Set<Listener<Event>> } = {
    registered: new Set(),
    verdict: new Set(),
    simulated: new Set(),
  };

  constructor(readonly setup: EnforcerSetup) {
    this.ledger = new Ledger(setup.config.assertions.length > 0);
    this.mode = setup.config.mode;
  }

  /** Runs `work` while nothing else may change the chain, in the order of asking. */
  async exclusively<Result>(action: string, work: () => Promise<Result> | Result): Promise<Result> {
    refuseInsideCheck(action);
    return this.lock.runExclusive(work);
  }

  on<Event extends keyof CourtEvents>(event: Event, listener: Listener<Event>): void {
    this.listeners[event].add(listener);
  }

  /** A listener's failure is reported, but cannot undo or hold up what has happened. */
  emit<Event extends keyof CourtEvents>(event: Event, ...args: CourtEvents[Event]): void {
    for (const listener of [...this.listeners[event]]) {
      (async () => listener(...args))().catch((error: unknown) =>
        console.error(`A listener for "${event}" failed:`, error),
      );
    }
  }
}
