import type { Judgement } from "../engine/judge";
import type { Verdict } from "../engine/verdict";
import type { RegistrationInfo } from "./controller";

/** A contract that a registration with `every` was found to guard. */
export interface InstanceInfo {
  readonly label: string;
  readonly address: string;
}

interface EventArguments {
  registered: [registration: RegistrationInfo];
  instances: [instances: readonly InstanceInfo[]];
  /** A send was judged. The judgement is absent when another process made it, or none was needed. */
  verdict: [verdict: Verdict, judgement?: Judgement];
  simulated: [verdict: Verdict, judgement: Judgement];
}

type Listener<Event extends keyof EventArguments> = (...args: EventArguments[Event]) => unknown;

/** What one network's enforcer tells the summary, the matchers and the user's listeners. */
export class Events {
  private readonly listeners: { [Event in keyof EventArguments]: Set<Listener<Event>> } = {
    registered: new Set(),
    instances: new Set(),
    verdict: new Set(),
    simulated: new Set(),
  };

  on<Event extends keyof EventArguments>(event: Event, listener: Listener<Event>): void {
    this.listeners[event].add(listener);
  }

  /** A listener's failure is reported, but cannot undo or hold up what has happened. */
  emit<Event extends keyof EventArguments>(event: Event, ...args: EventArguments[Event]): void {
    for (const listener of [...this.listeners[event]]) {
      (async () => listener(...args))().catch((error: unknown) =>
        console.error(`A listener for "${event}" failed:`, error),
      );
    }
  }
}
