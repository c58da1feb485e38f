import { hasHintFunction } from "../setup/target-functions";
import type { NamedAccount, Target } from "../setup/targets-and-senders";
import { attackOf, type Call, type Send, type Step } from "../step";
import { chooseAction, drawCall } from "./generate-call";
import { numbersIn, withNumber } from "./numeric-inputs";
import type { SearchRun } from "./search-run";

/** How deep callbacks are nested inside callbacks. */
const MOST_NESTING = 2;

/** Ether or a token for a target. Only ether needs the attacker, which forces it on the target. */
export async function drawDonation(
  run: SearchRun,
  sender: NamedAccount,
  recipient?: Target,
): Promise<Call | undefined> {
  const { random, campaign } = run.search;
  const { donations, targets } = campaign.setup;
  const to = recipient ?? random.pick(targets);
  const tokens = donations.actions.filter(({ forcesEther }) => !forcesEther);
  const action =
    tokens.length > 0 && random.chance(0.7)
      ? random.pick(tokens)
      : donations.actions.find(({ forcesEther, target }) => forcesEther && target === to);
  if (action === undefined) return undefined;
  const { call } = await drawCall(run, action, sender);
  return action.forcesEther ? call : { ...call, args: call.args.with(0, to.address) };
}

/** A call for a callback of `outer`, often with the same amount. */
async function drawInnerCall(run: SearchRun, outer: Call): Promise<Call> {
  const { random, actions, dictionary } = run.search;
  if (random.chance(0.3)) return outer;
  const { sender, action } = outer;
  // This is also how most flash loans are paid back.
  const repayment = random.chance(0.15) && (await drawDonation(run, sender, action.target));
  const seen = [...run.seen, dictionary.wordsGivenIn(outer)];
  const call = repayment || (await drawCall(run, chooseAction(run, actions), sender, seen)).call;
  const amount = random.maybePick(numbersIn(outer));
  const own = random.maybePick(numbersIn(call));
  return amount && own && random.chance(0.4) ? (withNumber(call, own, amount.value) as Call) : call;
}

/** The call with calls for its callback, if its function is known to call its sender. */
export async function withCallback(run: SearchRun, given: Call, level = 1): Promise<Call> {
  const { random } = run.search;
  const call = { ...given, callback: undefined };
  const { callbacks } = run.search.profileOf(call.action);
  if (callbacks === 0) return call;
  const calls: Call[] = [];
  for (let left = random.pick([1, 1, 1, 2, 2, 3]); left > 0; left--) {
    const inner = await drawInnerCall(run, call);
    const isNested = level < MOST_NESTING && random.chance(0.15);
    calls.push(isNested ? await withCallback(run, inner, level + 1) : inner);
  }
  const skip = random.chance(0.5) ? 0 : random.int(0, Math.min(callbacks, 4) - 1);
  return { ...call, callback: { skip, calls } };
}

/**
 * Several transactions as one attack. A hint is asked before the transaction, so a call that has
 * one can only come first: later it would not meet the state that its hint has read.
 */
export function bundle({ search }: SearchRun, steps: readonly Step[]): Send | undefined {
  const sends = steps.filter((step) => step.kind !== "wait");
  if (sends.length < 2 || !search.attackingSenders.includes(sends[0]!.sender)) return undefined;
  const later = sends.slice(1).flatMap((send) => (send.kind === "call" ? send : send.calls));
  if (later.some(({ action }) => hasHintFunction(action))) return undefined;
  return attackOf(sends[0]!.sender, sends);
}
