import { HIGHEST_SEED } from "../options";
import { replaceAddresses } from "../setup/contracts-created-by-calls";
import { type Action, hasHintFunction } from "../setup/target-functions";
import type { NamedAccount } from "../setup/targets-and-senders";
import type { Call } from "../step";
import { drawInputs, isCallable } from "./generate-arguments";
import { type SearchRun, USUAL_GAS } from "./search-run";
import type { Score } from "./source-weights";
import type { CallWords } from "./value-dictionary";

export interface DrawnCall {
  readonly call: Call;
  /** Of the sources of its arguments; the caller adds the outcome. */
  readonly scores: readonly Score[];
}

/** One of `actions`, or now and then a function of a contract that the sequence has created. */
export function chooseAction({ search, sequence }: SearchRun, actions: readonly Action[]): Action {
  const { random, attackers, campaign } = search;
  const isCreated = attackers && sequence.created.size > 0 && random.chance(0.6);
  // The earliest are preferred, so that the calls of a sequence meet on one contract.
  const among = isCreated
    ? [...sequence.created.keys()].slice(0, random.pick([1, 2, Infinity]))
    : [];
  const target = isCreated && campaign.setup.created.at(random.pick(among));
  const own = target ? target.actions.filter(isCallable) : [];
  return random.weighted(own.length > 0 ? own : actions, (action) => {
    const { averageGas } = search.profileOf(action);
    return (action.hint.weight ?? 1) / Math.max(1, averageGas / USUAL_GAS);
  });
}

/** @param seen The words of the calls that come before it. */
export async function drawCall(
  run: SearchRun,
  action: Action,
  sender: NamedAccount,
  seen: readonly CallWords[] = run.seen,
): Promise<DrawnCall> {
  const { random, dictionary, campaign, attackers } = run.search;
  const { executionEnv, created } = run.sequence;
  const { balance } = await executionEnv.state.account(sender.address);
  const { scores, value, args } = drawInputs(action, balance, {
    ...{ random, dictionary, seen, sender, setup: campaign.setup },
    ...{ start: campaign.chain.start.timestamp, now: executionEnv.block.timestamp },
  });
  const placeholders = new Map(attackers ? Array.from(created, ([key, real]) => [real, key]) : []);
  const inputs = { value, args: replaceAddresses(action, args, placeholders) };
  const drawn = hasHintFunction(action)
    ? { ...inputs, seed: random.int(0, HIGHEST_SEED) }
    : undefined;
  return { call: { kind: "call", action, sender, ...inputs, drawn }, scores };
}
