import { hasFailedRun, type Judgement } from "../../engine/judge";
import type { Trace } from "../../engine/trace/trace";
import { countCallbacks } from "../attacker/attack-transaction";
import type { Branch } from "../coverage/branch-coverage";
import { applyHints } from "../execution/apply-user-hints";
import { type ExecutedStep, type MadeCall, Sequence } from "../execution/sequence";
import { MOST_STEPS } from "../options";
import { callsOf, type Send, type Step, type Wait } from "../step";
import type { SearchState } from "./search-state";
import type { CallWords } from "./value-dictionary";

/** A transaction that was judged. */
export interface Attempt {
  readonly isAccepted: boolean;
  readonly isViolation: boolean;
  /** Whether it changed storage or moved ether. */
  readonly hadEffect: boolean;
  readonly path: readonly Branch[];
}

/** Where given steps come from. Another worker has counted its own already. */
export type Origin = "search" | "corpus folder" | "worker";

/** A function that burns more than this on average is called less often, in proportion. */
export const USUAL_GAS = 300_000;

/** A transfer of nothing is accepted too, but teaches nothing about which inputs are good. */
function hadEffect({ success, journal, calls }: Trace): boolean {
  return (
    success &&
    (journal.some((write) => write.kind === "storage" && write.value !== write.previous) ||
      calls.some(({ frame }) => frame.value > 0n))
  );
}

/** How much of a sequence a step takes up. Donations do not count against the depth. */
function sizeOf(step: Step): { calls: number; donations: number } {
  const all = callsOf(step);
  const donations = all.filter(({ action }) => action.isDonation).length;
  return { calls: all.length - donations, donations };
}

/** One sequence of a search. Every transaction tried on it is counted and learned from. */
export class SearchRun {
  /** The words of the calls that were accepted, oldest first. */
  seen: CallWords[] = [];
  /** How many calls were tried, whether or not they were accepted. */
  tried = 0;
  private calls = 0;
  private donations = 0;
  private attacks = 0;

  private constructor(
    readonly search: SearchState,
    public sequence: Sequence,
    private readonly origin: Origin,
  ) {
    this.recount();
  }

  static async begin(
    search: SearchState,
    prefix: readonly ExecutedStep[] = [],
    origin: Origin = "search",
  ): Promise<SearchRun> {
    return new SearchRun(search, await Sequence.begin(search.campaign, prefix), origin);
  }

  /** How many more calls the sequence may get, and the run may try. */
  get room(): number {
    return this.search.depth - Math.max(this.calls, this.tried);
  }

  async mayGoOn(): Promise<boolean> {
    return !this.search.violations.isFull && (await this.search.budget.allowsMore());
  }

  /** Takes back the latest steps. */
  async undo(steps: number): Promise<void> {
    const prefix = this.sequence.executed.slice(0, -steps);
    this.sequence = await Sequence.begin(this.search.campaign, prefix);
    this.recount();
  }

  wait(step: Wait): void {
    const { executed } = this.sequence;
    if (executed.at(-1)?.step.kind !== "wait" && executed.length < MOST_STEPS - 1)
      this.sequence.wait(step);
  }

  /**
   * Judges a transaction and, if it passes, adds it to the sequence. Gives nothing for one that was
   * held back, by a precondition or the depth, or that no block could include.
   * @param keep False leaves the sequence as it is in any case.
   */
  async attempt(draft: Send, keep = true): Promise<Attempt | undefined> {
    const { sequence, search } = this;
    const { coverage, corpus, violations, depth } = search;
    const statistics = this.origin === "worker" ? undefined : search.statistics;
    const size = sizeOf(draft);
    if (this.calls + size.calls > depth || sequence.executed.length >= MOST_STEPS) return undefined;
    if (this.donations + size.donations > 1 + depth / 4) return undefined;
    const send = await applyHints(draft, sequence);
    if (send === undefined) return void statistics?.skip(draft);

    const judgement = await sequence.judge(send, coverage.startTransaction());
    const made = typeof judgement === "string" ? [] : sequence.callsMade(send, judgement.trace);
    this.tried += size.calls;
    statistics?.count(send, judgement, made);
    if (typeof judgement === "string") return undefined;

    const { path } = coverage;
    const attacks = this.attacks + Number(send.kind === "attack");
    const cost = this.calls + this.donations + size.calls + size.donations + 2 * attacks;
    const isNew = corpus.consider(path, send, cost, () => ({
      ...{ executed: [...sequence.executed], last: send, cost },
      isImported: this.origin !== "search",
    }));
    const isViolation = hasFailedRun(judgement);
    if (isViolation)
      violations.add({ executed: [...sequence.executed], last: send, judgement }, path);
    const { trace } = judgement;
    if (keep || isNew) await this.profile(send, trace, made, isNew);
    const isAccepted = trace.success && !isViolation;
    if (keep && isAccepted) await this.accept(send, judgement, made);
    return { isAccepted, isViolation, hadEffect: hadEffect(trace), path };
  }

  /** Learns what a transaction shows of its functions, even if it reverted. */
  private async profile(
    send: Send,
    trace: Trace,
    made: readonly MadeCall[],
    isNew: boolean,
  ): Promise<void> {
    const { search } = this;
    const { dictionary, random } = search;
    const { executionEnv } = this.sequence;
    for (const { call, frame } of made) {
      const profile = search.profileOf(call.action);
      if (call.callback) continue;
      profile.averageGas += (Number(frame.gasUsed) - profile.averageGas) / 8;
      profile.callbacks = Math.max(profile.callbacks, countCallbacks(frame));
    }
    if (isNew) await dictionary.scanCodeOf(trace, executionEnv);
    if (send.kind !== "call" || trace.root.gasUsed > 2 * USUAL_GAS) return;
    // Again now and then, as what an input is compared with changes with the state.
    const profile = search.profileOf(send.action);
    if (!random.chance(isNew ? 20 / (10 + profile.probes) : 1 / (2 + 4 * profile.probes))) return;
    if (await dictionary.probe(send, trace, executionEnv)) profile.probes++;
  }

  private async accept(send: Send, judgement: Judgement, made: readonly MadeCall[]): Promise<void> {
    const { sequence, search } = this;
    const { trace } = judgement;
    const words: CallWords[] = [];
    for (const { call, frame } of made) {
      if (frame.error === undefined)
        words.push(await search.dictionary.learn(call, frame, trace, sequence.executionEnv));
    }
    const isTracked = send.kind === "call" && hadEffect(trace);
    const path = isTracked
      ? search.dataFlow.visit(send.action, trace, sequence.executed)
      : undefined;
    await sequence.accept(send, judgement);
    const { executed } = sequence;
    search.wordsOfStep.set(executed.at(-1)!, words);
    this.count(executed.at(-1)!);
    if (path && this.calls < search.depth && executed.length < (path.shortest?.length ?? Infinity))
      path.shortest = [...executed];
  }

  private recount(): void {
    this.seen = [];
    this.calls = this.donations = this.attacks = 0;
    for (const executed of this.sequence.executed) this.count(executed);
  }

  private count(executed: ExecutedStep): void {
    const { calls, donations } = sizeOf(executed.step);
    this.calls += calls;
    this.donations += donations;
    if (executed.step.kind === "attack") this.attacks++;
    this.seen.push(...(this.search.wordsOfStep.get(executed) ?? []));
  }
}
