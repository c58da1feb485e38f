import type { Judgement } from "../../engine/judge";
import type { Trace } from "../../engine/trace/trace";
import type { Budget } from "../budget";
import { Dice } from "../dice";
import { HIGHEST_SEED } from "../options";
import { isSteered, steer } from "../run/hints";
import { type Finding, Sequence } from "../run/sequence";
import type { Simulator } from "../run/simulator";
import type { Tally } from "../run/tally";
import { type Action, titleOf } from "../setup/actions";
import type { Arena } from "../setup/arena";
import type { Party } from "../setup/parties";
import type { Call } from "../step";
import { drawInputs } from "./arguments";
import { branchOf, Corpus } from "./corpus";
import { Dictionary, type Seen } from "./dictionary";
import { drawDuration } from "./durations";
import type { Score } from "./odds";
import { Pool } from "./pool";

export interface SearchPlan {
  readonly simulator: Simulator;
  readonly arena: Arena;
  /** Those that may be called. */
  readonly actions: readonly Action[];
  readonly tally: Tally;
  readonly budget: Budget;
  readonly seed: number;
  readonly depth: number;
}

/** A function that burns more than this on average is called less often, in proportion. */
const FAIR_GAS = 300_000;
/** How often preconditions may say no in a run, for each call that it is to make. */
const TRIES_PER_CALL = 4;
/** After so many failures in a row, a run also tries the functions that it meant to leave out. */
const PATIENCE = 5;

/** A transfer of nothing is accepted too, but teaches nothing about which inputs are good. */
function hadEffect({ success, journal, calls }: Trace): boolean {
  return (
    success &&
    (journal.some((write) => write.kind === "storage" && write.value !== write.previous) ||
      calls.some(({ frame }) => frame.value > 0n))
  );
}

/** Random sequences, half of which go on from where an earlier one found something new. */
class Search {
  private readonly dice: Dice;
  private readonly corpus = new Corpus();
  private readonly probed = new Pool<string>(4096);
  private readonly averageGas = new Map<Action, number>();

  constructor(
    private readonly plan: SearchPlan,
    private readonly dictionary: Dictionary,
  ) {
    this.dice = new Dice(plan.seed);
  }

  async run(): Promise<Finding | undefined> {
    const { dice, corpus, dictionary } = this;
    const { simulator, arena, tally, budget, depth } = this.plan;
    const checkpoint = dice.chance(0.5) ? corpus.choose(dice) : undefined;
    const sequence = await Sequence.begin(simulator, checkpoint?.played);
    const seen = [...(checkpoint?.seen ?? [])];

    // Each run has a style of its own. A bug that one function hides, by resetting what another
    // prepared, shows in the runs that leave it out.
    const some = dice.chance(0.6) ? this.plan.actions.filter(() => dice.chance(0.5)) : [];
    const actions = some.length > 0 ? some : this.plan.actions;
    const waitChance = dice.pick([0, 0.1, 0.1, 0.3]);
    const switchChance = dice.pick([0.05, 0.4, 1]);

    let calls = 0;
    let failuresInARow = 0;
    for (let tries = 0; tries < depth * TRIES_PER_CALL; tries++) {
      if (calls === depth || seen.length === depth || !(await budget.allowsMore())) break;
      if (dice.chance(waitChance) && sequence.played.at(-1)?.step.kind !== "wait")
        sequence.wait({ kind: "wait", seconds: drawDuration(dice, dictionary) });
      const involved = dice.chance(switchChance) ? [] : this.involvedIn(seen.at(-1));
      const sender = dice.pick(involved.length > 0 ? involved : arena.senders);
      const choices = failuresInARow++ < PATIENCE ? actions : this.plan.actions;
      const action = dice.weighted(choices, (each) => this.weightOf(each));
      const { draft, scores } = await this.draw(action, sender, sequence, seen);
      const call = await steer(draft, sequence);
      if (call === undefined) {
        tally.skip(action);
        continue;
      }
      calls++;
      const judgement = await sequence.judge(call);
      tally.count(action, judgement);
      if (typeof judgement === "string") continue;
      for (const score of scores) {
        score.tried++;
        if (hadEffect(judgement.trace)) score.accepted++;
      }
      if (judgement.status === "violated") return { played: sequence.played, call, judgement };
      if (judgement.trace.success) failuresInARow = 0;
      await this.absorb(call, judgement, sequence, seen);
    }
    return undefined;
  }

  /** Who made a call or was named in it. They are the likeliest to have something to do next. */
  private involvedIn(call?: Seen): Party[] {
    return this.plan.arena.senders.filter(
      (sender) => sender === call?.sender || call?.given.includes(BigInt(sender.address)),
    );
  }

  private weightOf(action: Action): number {
    return (action.hint.weight ?? 1) / Math.max(1, (this.averageGas.get(action) ?? 0) / FAIR_GAS);
  }

  private async draw(
    action: Action,
    sender: Party,
    { executionEnv, simulator }: Sequence,
    seen: readonly Seen[],
  ): Promise<{ draft: Call; scores: readonly Score[] }> {
    const { dice, dictionary } = this;
    const { scores, ...inputs } = drawInputs(
      action,
      (await executionEnv.state.account(sender.address)).balance,
      {
        ...{ dice, dictionary, seen, sender, arena: this.plan.arena },
        ...{ start: simulator.start.timestamp, now: executionEnv.block.timestamp },
      },
    );
    const drawn = isSteered(action) ? { ...inputs, seed: dice.int(0, HIGHEST_SEED) } : undefined;
    return { draft: { kind: "call", action, sender, ...inputs, drawn }, scores };
  }

  /** Learns from a call, and adds it to the sequence unless it reverted. */
  private async absorb(
    call: Call,
    judgement: Judgement,
    sequence: Sequence,
    seen: Seen[],
  ): Promise<void> {
    const { dice, corpus, dictionary } = this;
    const { trace } = judgement;
    const { executionEnv } = sequence;
    const gas = Number(trace.root.gasUsed);
    const average = this.averageGas.get(call.action) ?? 0;
    this.averageGas.set(call.action, average + (gas - average) / 8);

    const branch = `${titleOf(call.action)} ${branchOf(trace)}`;
    await dictionary.scanCodeOf(trace, executionEnv);
    // Now and then again, as what an input is compared with changes with the state.
    const isDue = (!this.probed.has(branch) || dice.chance(1 / 40)) && gas < 2 * FAIR_GAS;
    if (isDue && (await dictionary.probe(call, trace, executionEnv))) this.probed.add(branch);
    if (!trace.success) return;

    const path = hadEffect(trace) ? corpus.visit(call.action, trace, sequence.played) : undefined;
    seen.push(await dictionary.learn(call, trace, executionEnv));
    sequence.accept(call, judgement);
    if (path && seen.length < (path.checkpoint?.seen.length ?? this.plan.depth))
      path.checkpoint = { played: [...sequence.played], seen: [...seen] };
  }
}

/** Tries sequences until one violates or the budget is spent. */
export async function search(plan: SearchPlan): Promise<Finding | undefined> {
  const { simulator, arena, budget } = plan;
  const { executionEnv } = await Sequence.begin(simulator);
  const runner = new Search(
    plan,
    await Dictionary.gather(arena, executionEnv, simulator.start.timestamp),
  );
  while (await budget.startsRun()) {
    const finding = await runner.run();
    if (finding) return finding;
  }
  return undefined;
}
