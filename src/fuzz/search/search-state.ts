import { CredibleError } from "../../errors";
import { Corpus } from "../corpus/corpus";
import { DataFlowPaths } from "../corpus/data-flow-paths";
import { BranchCoverage } from "../coverage/branch-coverage";
import type { ExecutedStep } from "../execution/sequence";
import { Random } from "../random";
import { Statistics } from "../report/statistics";
import type { Campaign } from "../setup/run-setup";
import type { Action } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import { Budget, type Limits } from "./budget";
import { DistinctViolations, MOST_VIOLATIONS } from "./distinct-violations";
import { isCallable } from "./generate-arguments";
import { type CallWords, Dictionary } from "./value-dictionary";

/** The options that decide what a search does. Workers get them from the main process. */
export interface SearchOptions {
  readonly seed: number;
  readonly depth: number;
  readonly attackers: boolean;
  readonly keepGoing: boolean;
}

/** What a search has learned about one function. */
export interface ActionProfile {
  averageGas: number;
  /** The most times that one call of it has called its sender. */
  callbacks: number;
  /** How often it was sent through the attacker, which is how a token's callbacks show. */
  attacks: number;
  /** How often it was followed opcode by opcode. */
  probes: number;
}

/** What the runs of one search share. */
export interface SearchState extends SearchOptions {
  readonly campaign: Campaign;
  /** The targets' functions that may be called. */
  readonly actions: readonly Action[];
  readonly statistics: Statistics;
  readonly budget: Budget;
  readonly random: Random;
  readonly dictionary: Dictionary;
  readonly coverage: BranchCoverage;
  readonly corpus: Corpus;
  readonly dataFlow: DataFlowPaths;
  readonly violations: DistinctViolations;
  /** The senders at whose address the attacker can be put: none that is a contract itself. */
  readonly attackingSenders: readonly NamedAccount[];
  readonly wordsOfStep: WeakMap<ExecutedStep, readonly CallWords[]>;
  profileOf(action: Action): ActionProfile;
}

export async function newSearchState(
  campaign: Campaign,
  options: SearchOptions,
  limits: Limits,
): Promise<SearchState> {
  const { chain, setup } = campaign;
  const actions = setup.actions.filter(isCallable);
  if (actions.length === 0) {
    throw new CredibleError(
      "There is nothing to call: no target has a function that changes state and has a weight above zero.",
    );
  }
  const statistics = await Statistics.of(actions, chain);
  const dictionary = await Dictionary.gather(setup, chain.firstExecutionEnv, chain.start.timestamp);
  const attackingSenders: NamedAccount[] = [];
  for (const sender of options.attackers ? setup.senders : [])
    if ((await chain.state.account(sender.address)).code.length === 0)
      attackingSenders.push(sender);
  const profiles = new Map<Action, ActionProfile>();
  return {
    ...{ ...options, campaign, actions, statistics },
    budget: new Budget(limits, statistics),
    random: new Random(options.seed),
    dictionary,
    coverage: new BranchCoverage(setup.catalog),
    corpus: new Corpus(
      ({ left, right }) => dictionary.mayBeTime(left) === dictionary.mayBeTime(right),
    ),
    dataFlow: new DataFlowPaths(),
    violations: new DistinctViolations(options.keepGoing ? MOST_VIOLATIONS : 1),
    attackingSenders,
    wordsOfStep: new WeakMap(),
    profileOf(action) {
      if (!profiles.has(action))
        profiles.set(action, { averageGas: 0, callbacks: 0, attacks: 0, probes: 0 });
      return profiles.get(action)!;
    },
  };
}
