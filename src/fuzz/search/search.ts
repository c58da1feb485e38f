import type { Judgement } from "../../engine/judge";
import type { Trace } from "../../engine/trace/trace";
import type { Budget } from "./budget";
import { Random } from "../random";
import { HIGHEST_SEED } from "../options";
import { hasHintFunction, applyHint } from "../execution/apply-hints";
import { type Finding, Sequence } from "../execution/sequence";
import type { BaseChain } from "../execution/base-chain";
import type { Statistics } from "../report/statistics";
import { type Action, titleOf } from "../setup/target-functions";
import type { ResolvedSetup } from "../setup/resolve-setup";
import type { NamedAccount } from "../setup/targets-and-senders";
import type { Call } from "../step";
import { drawInputs } from "./generate-arguments";
import { branchOf, Corpus } from "./corpus";
import { Dictionary, type CallWords } from "./value-dictionary";
import { drawDuration } from "./wait-durations";
import type { Score } from "./source-weights";
import { BoundedSet } from "./bounded-set";

export interface SearchPlan {
  readonly chain: BaseChain;
  readonly setup: ResolvedSetup;
  /** Those that may be called. */
  readonly actions: readonly Action[];
  readonly statistics: Statistics;
  readonly budget: Budget;
  readonly seed: number;
  readonly depth: number;
}

/** A function that burns more than this on average is called less often, in proportion. */
const USUAL_GAS = 300_000;
/** How often preconditions may say no in a run, for each call that it is to make. */
const TRIES_PER_CALL = 4;
/** After so many failures in a row, a run also tries the functions that it meant to leave out. */
const MOST_FAILURES_IN_A_ROW = 5;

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
  private readonly random: Random;
  private readonly corpus = new Corpus();
  private readonly probed = new BoundedSet<string>(4096);
  private readonly averageGas = new Map<Action, number>();

  constructor(
    private readonly plan: SearchPlan,
    private readonly dictionary: Dictionary,
  ) {
    this.random = new Random(plan.seed);
  }

  async run(): Promise<Finding | undefined> {
    const { random, corpus, dictionary } = this;
    const { chain, setup, statistics, budget, depth } = this.plan;
    const checkpoint = random.chance(0.5) ? corpus.choose(random) : undefined;
    const sequence = await Sequence.begin(chain, checkpoint?.executed);
    const seen = [...(checkpoint?.seen ?? [])];

    // Swarm testing: each run uses a random subset of the functions. A bug that one function hides, by resetting what another
    // prepared, shows in the runs that leave it out.
    const some = random.chance(0.6) ? this.plan.actions.filter(() => random.chance(0.5)) : [];
    const actions = some.length > 0 ? some : this.plan.actions;
    const waitChance = random.pick([0, 0.1, 0.1, 0.3]);
    const switchChance = random.pick([0.05, 0.4, 1]);

    let calls = 0;
    let failuresInARow = 0;
    for (let tries = 0; tries < depth * TRIES_PER_CALL; tries++) {
      if (calls === depth || seen.length === depth || !(await budget.allowsMore())) break;
      if (random.chance(waitChance) && sequence.executed.at(-1)?.step.kind !== "wait")
        sequence.wait({ kind: "wait", seconds: drawDuration(random, dictionary) });
      const involved = random.chance(switchChance) ? [] : this.involvedIn(seen.at(-1));
      const sender = random.pick(involved.length > 0 ? involved : setup.senders);
      const choices = failuresInARow++ < MOST_FAILURES_IN_A_ROW ? actions : this.plan.actions;
      const action = random.weighted(choices, (each) => this.weightOf(each));
      const { draft, scores } = await this.draw(action, sender, sequence, seen);
      const call = await applyHint(draft, sequence);
      if (call === undefined) {
        statistics.skip(action);
        continue;
      }
      calls++;
      const judgement = await sequence.judge(call);
      statistics.count(action, judgement);
      if (typeof judgement === "string") continue;
      for (const score of scores) {
        score.tried++;
        if (hadEffect(judgement.trace)) score.accepted++;
      }
      if (judgement.status === "violated") return { executed: sequence.executed, call, judgement };
      if (judgement.trace.success) failuresInARow = 0;
      await this.learnFrom(call, judgement, sequence, seen);
    }
    return undefined;
  }

  /** Who made a call or was named in it. They are the likeliest to have something to do next. */
  private involvedIn(call?: CallWords): NamedAccount[] {
    return this.plan.setup.senders.filter(
      (sender) => sender === call?.sender || call?.given.includes(BigInt(sender.address)),
    );
  }

  private weightOf(action: Action): number {
    return (action.hint.weight ?? 1) / Math.max(1, (this.averageGas.get(action) ?? 0) / USUAL_GAS);
  }

  private async draw(
    action: Action,
    sender: NamedAccount,
    { executionEnv, chain }: Sequence,
    seen: readonly CallWords[],
  ): Promise<{ draft: Call; scores: readonly Score[] }> {
    const { random, dictionary } = this;
    const { scores, ...inputs } = drawInputs(
      action,
      (await executionEnv.state.account(sender.address)).balance,
      {
        ...{ random, dictionary, seen, sender, setup: this.plan.setup },
        ...{ start: chain.start.timestamp, now: executionEnv.block.timestamp },
      },
    );
    const drawn = hasHintFunction(action)
      ? { ...inputs, seed: random.int(0, HIGHEST_SEED) }
      : undefined;
    return { draft: { kind: "call", action, sender, ...inputs, drawn }, scores };
  }

  /** Learns from a call, and adds it to the sequence unless it reverted. */
  private async learnFrom(
    call: Call,
    judgement: Judgement,
    sequence: Sequence,
    seen: CallWords[],
  ): Promise<void> {
    const { random, corpus, dictionary } = this;
    const { trace } = judgement;
    const { executionEnv } = sequence;
    const gas = Number(trace.root.gasUsed);
    const average = this.averageGas.get(call.action) ?? 0;
    this.averageGas.set(call.action, average + (gas - average) / 8);

    const branch = `${titleOf(call.action)} ${branchOf(trace)}`;
    await dictionary.scanCodeOf(trace, executionEnv);
    // Now and then again, as what an input is compared with changes with the state.
    const isDue = (!this.probed.has(branch) || random.chance(1 / 40)) && gas < 2 * USUAL_GAS;
    if (isDue && (await dictionary.probe(call, trace, executionEnv))) this.probed.add(branch);
    if (!trace.success) return;

    const path = hadEffect(trace) ? corpus.visit(call.action, trace, sequence.executed) : undefined;
    seen.push(await dictionary.learn(call, trace, executionEnv));
    sequence.accept(call, judgement);
    if (path && seen.length < (path.checkpoint?.seen.length ?? this.plan.depth))
      path.checkpoint = { executed: [...sequence.executed], seen: [...seen] };
  }
}

/** Tries sequences until one violates or the budget is spent. */
export async function search(plan: SearchPlan): Promise<Finding | undefined> {
  const { chain, setup, budget } = plan;
  const { executionEnv } = await Sequence.begin(chain);
  const runner = new Search(
    plan,
    await Dictionary.gather(setup, executionEnv, chain.start.timestamp),
  );
  while (await budget.startsRun()) {
    const finding = await runner.run();
    if (finding) return finding;
  }
  return undefined;
}
